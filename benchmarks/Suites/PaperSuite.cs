using System.Text.Json.Nodes;
using PbnStac.Dynamics;
using PbnStac.Models;
using PbnStac.Storage;
using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>The paper's experiments, with three seeds each. The seeds run side by side, since a learner uses only one core.</summary>
internal static class PaperSuite
{
    private sealed record Outcome(JsonNode Result, double F1BeforeTraining, double F1);

    public static void Run(Bench bench)
    {
        string[] paper = ["--preset", "paper"];
        var rows = new List<(string Name, string Variant, Outcome[] With, Outcome[] Without)>();
        Header("Model", "PASIP's F1: step I", "after training", "Paper", "`--preset paper`",
            "Failures", "Default, network alone", "Failures", "Optimum");
        foreach (var model in bench.Table("paper", "expected.tsv"))
        {
            Outcome[] preset = Train(bench, model["path"], paper), ours = Train(bench, model["path"], []);
            Row(model["name"], Spread(preset.Select(run => run.F1BeforeTraining), "0.00"), Spread(preset.Select(run => run.F1), "0.00"),
                $"{model["paper_length"]}, {Number(model["paper_failures"]):0.0%} fail", Length(preset),
                Failures(preset), Length(ours), Failures(ours), model["optimum"]);

            // Where training never finds a new state, EPB never acts, and the same seeds would give the same runs.
            if (preset.Any(run => run.Result.At("boosts") > 0))
                rows.Add((model["name"], "no EPB", preset, Train(bench, model["path"], [.. paper, "--setting", "boosted_epsilon=0"])));
            if (model["name"] == "IRBB-33")
                rows.Add((model["name"], "`shifted` reward", preset, Train(bench, model["path"], [.. paper, "--reward", "shifted"])));
        }

        Header("Model", "Boosts", "`--preset paper`", "Failures", "Variant", "Length", "Failures");
        foreach (var (name, variant, with, without) in rows)
            Row(name, Spread(with.Select(run => run.Result.At("boosts")), "0"), Length(with),
                Failures(with), variant, Length(without), Failures(without));
    }

    private static string Length(Outcome[] runs) => Spread(runs.Select(run => run.Result.At("network.mean_length")), "0.00");

    private static string Failures(Outcome[] runs) => Spread(runs.Select(run => run.Result.At("network.failure_rate")), "0.0%");

    private static Outcome[] Train(Bench bench, string model, string[] arguments)
    {
        HashSet<NetworkState> truth =
            [.. AttractorFinder.Find(ModelFile.Load(model).Network).Attractors.SelectMany(listed => listed.Attractor.States)];
        double F1(NetworkState[] listed) => 2.0 * listed.Count(truth.Contains) / (listed.Length + truth.Count);
        return [.. Seeds.AsParallel().AsOrdered().WithDegreeOfParallelism(Seeds.Length).Select(seed =>
        {
            string folder = bench.Scratch($"seed-{seed}");
            JsonNode result = bench.Tool(["train", model, "--out", folder, "--force", "--json", "--seed", seed, "--threads", "1", .. arguments]).Json;
            Checkpoint checkpoint = RunFolder.Load(folder).Checkpoint;
            return new Outcome(result, F1(checkpoint.Registry[..checkpoint.History[0].Attractors]), F1(checkpoint.Registry));
        })];
    }
}
