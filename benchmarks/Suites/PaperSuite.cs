using PbnStac.Dynamics;
using PbnStac.Models;
using PbnStac.Storage;
using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>The paper's experiments, with three seeds each.</summary>
internal static class PaperSuite
{
    // The experiment on EPB: the update at which the attractor is found, long after epsilon has fallen, and how it is followed from there.
    private const int LateFindAt = 4000, UpdatesAfterFind = 1200, UpdatesPerPoint = 200;

    /// <summary>The preset's network alone, replayed by the oracle on every pair.</summary>
    public static void Run(Bench bench)
    {
        Header("Model", "The paper", "Length", "Failures", "Updates", "Transitions", "CPU seconds", "Seconds", "F1 of step I", "F1 after training");
        foreach (var model in bench.Table("paper", "expected.tsv"))
        {
            // The paper's row for IRBB-33 is that of the shifted reward.
            string reward = model["name"] == "IRBB-33" ? "shifted" : "mixed";
            var runs = Array.ConvertAll(Seeds, seed =>
                bench.TrainOnce($"paper-{model["name"]}-{seed}", model["path"], "--preset", "paper", "--reward", reward, "--seed", seed));
            Measured[] replays = [.. runs.Select(run => bench.Replay(model["path"], "network", (int)run.Run.Json.At("network.pairs"), run.Folder))];
            Checkpoint[] ends = [.. runs.Select(run => RunFolder.Load(run.Folder).Checkpoint)];

            HashSet<NetworkState> truth =
                [.. AttractorFinder.Find(ModelFile.Load(model["path"]).Network).Attractors.SelectMany(listed => listed.Attractor.States)];
            double F1(NetworkState[] listed) => 2.0 * listed.Count(truth.Contains) / (listed.Length + truth.Count);
            Row(model["name"], $"{model["paper_length"]}, {Number(model["paper_failures"]):0.0%}",
                Spread(replays.Select(replay => replay.Number("mean_length")), "0.00"),
                Spread(replays.Select(replay => replay.Number("failure_rate")), "0.0%"),
                Spread(runs.Select(run => run.Run.Json.At("updates")), "N0"), Spread(runs.Select(run => run.Run.Json.At("transitions")), "N0"),
                Spread(runs.Select(run => run.Run.CpuSeconds), "0"), Spread(runs.Select(run => run.Run.Seconds), "0"),
                Spread(ends.Select(end => F1(end.Registry[..end.History[0].Attractors])), "0.00"),
                Spread(ends.Select(end => F1(end.Registry)), "0.00"));
        }
    }

    /// <summary>Attractors of BN-10 that are first met late, with and without the boost. Until then the runs of one seed are the same.</summary>
    public static void Boost(Bench bench)
    {
        (string Folder, Measured Run) Train(string epsilon, string seed) => bench.TrainOnce(
            $"epb-{epsilon}-{seed}", bench.Model("paper", "bn10"), "--preset", "paper", "--seed", seed, "--setting", $"boosted_epsilon={epsilon}",
            "--setting", $"late_find_at={LateFindAt}", "--setting", $"max_updates={LateFindAt + UpdatesAfterFind}", "--setting", "patience=0",
            "--setting", "good_enough=-1", "--setting", $"updates_per_evaluation={UpdatesPerPoint}");

        string[] with = [.. Seeds.Select(seed => Train("0.3", seed).Folder)], without = [.. Seeds.Select(seed => Train("0", seed).Folder)];
        ILookup<long, HistoryPoint> boosted = Curves(with), plain = Curves(without);
        Header("Updates", "Attractors", "With EPB", "Failures", "Without", "Failures");
        foreach (long updates in boosted.Select(points => points.Key).Where(updates => updates >= LateFindAt - 2 * UpdatesPerPoint))
            Row([updates, Spread(boosted[updates].Select(point => (double)point.Attractors), "0"), .. Cells(boosted[updates]),
                .. Cells(plain[updates])]);

        bench.Tool(["report", with[0], "--out", "epb.html", .. with[1..].Concat(without).SelectMany(run => new[] { "--beside", run })]);
        Console.WriteLine("\nThe curves of all six runs are in epb.html.");
    }

    private static ILookup<long, HistoryPoint> Curves(string[] runs) => runs.SelectMany(run => RunFolder.Load(run).Checkpoint.History)
        .Where(point => point.FailureRate is not null).ToLookup(point => point.Updates);

    private static string[] Cells(IEnumerable<HistoryPoint> points) =>
        [Spread(points.Select(point => point.MeanLength ?? double.NaN), "0.00"), Spread(points.Select(point => point.FailureRate!.Value), "0.0%")];
}
