using System.Text.Json.Nodes;
using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>Training on all pairs, with default settings.</summary>
internal static class TrainingSuites
{
    public static void PaperModels(Bench bench)
    {
        Header("Model", "Attractors", "Optimum", "Refined", "Failures", "Network alone", "Failures", "Own figures differ by", "Seconds", "Peak MB");
        foreach (var model in bench.Table("paper", "expected.tsv"))
        {
            var runs = Seeds.Select(seed =>
            {
                Measured run = bench.Train(model["path"], "--seed", seed);
                int pairs = (int)run.Json.At("refined.pairs");
                return (Run: run, Refined: bench.Replay(model["path"], "refined", pairs), Network: bench.Replay(model["path"], "network", pairs));
            }).ToArray();
            double gap = runs.Max(seed => Math.Max(
                Math.Abs(seed.Run.Json.At("refined.mean_length") / seed.Refined.Number("mean_length") - 1),
                Math.Abs(seed.Run.Json.At("network.mean_length") / seed.Network.Number("mean_length") - 1)));
            Row(model["name"], $"{Spread(runs.Select(seed => seed.Run.Json.At("attractors")), "0")} of {model["fixed_points"]}", model["optimum"],
                Spread(runs.Select(seed => seed.Refined.Number("mean_length")), "0.000"),
                Spread(runs.Select(seed => seed.Refined.Number("failure_rate")), "0.00%"),
                Spread(runs.Select(seed => seed.Network.Number("mean_length")), "0.000"),
                Spread(runs.Select(seed => seed.Network.Number("failure_rate")), "0.00%"),
                $"{gap:0.0%}", Spread(runs.Select(seed => seed.Run.Seconds), "0.0"), $"{runs.Max(seed => seed.Run.Megabytes):0}");
        }
    }

    public static void KnownOptima(Bench bench)
    {
        Header("Model", "Genes", "Reachable pairs", "Optimum", "Refined", "Failures", "Network alone", "Failures", "Seconds");
        foreach (var model in bench.Table("bbm", "expected.tsv").Where(model => model["optimum"].Length > 0))
        {
            Measured run = bench.Train(model["path"]);
            JsonNode result = run.Json;
            string Beside(string agent) =>
                $"{result.At(agent + ".mean_length"):0.000} ({result.At(agent + ".mean_length") / Number(model["optimum"]):0.0%})";
            Row(model["file"][..3], model["genes"], $"{result.At("refined.reachable_pairs")} of {model["reachable_pairs"]}", model["optimum"],
                Beside("refined"), $"{result.At("refined.reachable_failure_rate"):0.00%}", Beside("network"),
                $"{result.At("network.reachable_failure_rate"):0.00%}", $"{run.Seconds:0.0}");
        }
    }

    /// <summary>The oscillating models of up to 55 genes with 2 to 20 fixed points.</summary>
    public static void Oscillating(Bench bench)
    {
        Header("Model", "Genes", "Attractors", "Reachable pairs", "Refined", "Failures", "Network alone", "Failures", "Seconds");
        foreach (var model in bench.Table("bbm", "expected.tsv")
            .Where(model => model["oscillates"] == "yes" && Number(model["genes"]) <= 55
                && model["fixed_points"].Length > 0 && Number(model["fixed_points"]) is >= 2 and <= 20))
        {
            Measured run = bench.Train(model["path"], "--time", "120s");
            JsonNode result = run.Json;
            Row(model["file"][..3], model["genes"], result.At("attractors"),
                $"{result.At("refined.reachable_pairs")} of {result.At("refined.pairs")}",
                $"{result.At("refined.mean_length"):0.000}", $"{result.At("refined.reachable_failure_rate"):0.00%}",
                $"{result.At("network.mean_length"):0.000}", $"{result.At("network.reachable_failure_rate"):0.00%}", $"{run.Seconds:0.0}");
        }
    }
}
