using System.Text.Json.Nodes;
using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>Training on sampled pairs with temporary holds. The judge gives each protocol without branches to cells, as a schedule.</summary>
internal static class SampledHoldsSuite
{
    private const string CellsTreated = "200";
    private const int Pairs = 10;

    private static readonly string[] Models = ["050", "122"];

    public static void Run(Bench bench)
    {
        Header("Model", "Who plans", "Found", "Length", "CPU seconds", "Without branches", "Of those, failed no cell");
        foreach (string name in Models.Where(bench.Wants))
        {
            string model = bench.Model("bbm", name);
            string folder = bench.TrainOnce($"sampled-holds-{name}", model, "--time", "3m", "--perturbation", "temporary").Folder;
            (string Source, string Target)[] pairs = [.. SampledSuite.PairsOf(bench, model).Take(Pairs)];
            (string Who, string[] Command)[] planners =
            [
                ("`--agent network`", ["plan", folder, "--agent", "network"]),
                ("`plan RUN`", ["plan", folder]),
                ("`plan MODEL`", ["plan", model, "--perturbation", "temporary"]),
            ];
            foreach (var (who, command) in planners)
            {
                Result[] found = [.. pairs.Select(pair => Plan(bench, model, command, pair.Source, pair.Target)).OfType<Result>()];
                Row(name, who, $"{found.Length} of {pairs.Length}", $"{found.Average(plan => plan.Length):0.00}",
                    $"{found.Average(plan => plan.CpuSeconds):0.0}", found.Count(plan => plan.Success is not null),
                    found.Count(plan => plan.Success == 1));
            }
        }
    }

    private static Result? Plan(Bench bench, string model, string[] command, string source, string target)
    {
        Measured run = bench.Tool([.. command, "--from", source, "--to", target, "--alternatives", "0", "--threads", "1", "--json"]);
        if (run.Code != 0) return null;
        JsonNode plan = run.Json["plans"]![0]!;
        JsonArray steps = plan["steps"]!.AsArray();
        if (steps.Any(step => step!["outcomes"]!.AsArray().Count > 1)) return new(plan.At("mean_length"), run.CpuSeconds, Success: null);

        string markers = string.Join(',', run.Json["genes"]!.AsArray().Zip(target, (gene, value) => $"{gene}={value}"));
        IEnumerable<string> schedule = steps.Select(step => "temporary:" + string.Join(',', step!.HeldGenes()));
        Measured treated = bench.Holds(["treat", model, "-", source, markers, CellsTreated, .. schedule]);
        return new(plan.At("mean_length"), run.CpuSeconds, treated.Number("success"));
    }

    private sealed record Result(double Length, double CpuSeconds, double? Success);
}
