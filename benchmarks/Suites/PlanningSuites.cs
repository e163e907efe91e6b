using System.Text.Json.Nodes;
using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>One question on a large model, with default settings.</summary>
internal static class PlanningSuites
{
    public static void Puzzles(Bench bench)
    {
        Header("Model", "Genes", "Length", "Failures", "Seconds", "Solved");
        var seconds = new List<double>();
        int solved = 0;
        foreach (var puzzle in bench.Table("bbm", "puzzles.tsv"))
        {
            Measured run =
                bench.Tool("plan", puzzle["path"], "--from", puzzle["source"], "--to", puzzle["target"], "--steps", bench.Scratch("steps.csv"));
            Measured replay = bench.Oracle("reach", puzzle["path"], bench.Scratch("steps.csv"), puzzle["source"], puzzle["target"], "1000");
            bool isSolved = run is { Code: 0, Seconds: <= 60 } && replay.Number("mean_length") <= 3.05 && replay.Number("failure_rate") <= 0.01;
            solved += isSolved ? 1 : 0;
            seconds.Add(run.Seconds);
            Row(puzzle["file"][..3], puzzle["genes"], $"{replay.Number("mean_length"):0.00}",
                $"{replay.Number("failure_rate"):0.0%}", $"{run.Seconds:0.0}", isSolved ? "yes" : "no");
        }
        Console.WriteLine(
            $"\n{solved} of {seconds.Count} solved; median {seconds.Order().ElementAt(seconds.Count / 2):0.0} s, longest {seconds.Max():0.0} s.");
    }

    public static void Targets(Bench bench)
    {
        Header("Model", "Genes", "Sources to move", "With a protocol", "Least success", "Length",
            "Counting sources already there as 1", "GATTACA", "CABEAN", "Seconds");
        foreach (var target in bench.Table("formats", "targets.tsv"))
        {
            string markers = string.Join(",", target["to"].Split(',').Select(marker => marker.Split('=')[0]));
            Measured run = bench.Tool("plan", target["path"], "--to", target["to"], "--forbid", markers, "--max-flips", "5", "--json");
            JsonNode[] all = [.. run.Json["plans"]!.AsArray().OfType<JsonNode>()];
            JsonNode[] moving = [.. all.Where(plan => (string?)plan["verdict"] != "already_there")],
                found = [.. all.Where(plan => (string?)plan["verdict"] == "found")];
            double total = found.Sum(plan => plan.At("mean_length"));
            Row(target["file"], target["genes"], $"{moving.Length}{((bool)run.Json["sources_complete"]! ? "" : " (a sample)")}", found.Length,
                $"{found.Select(plan => plan.At("success.estimate")).DefaultIfEmpty().Min():0.0%}", $"{total / found.Length:0.000}",
                $"{(total + all.Length - moving.Length) / (found.Length + all.Length - moving.Length):0.000}",
                target["gattaca_length"], target["cabean_length"], $"{run.Seconds:0.0}");
        }
    }
}
