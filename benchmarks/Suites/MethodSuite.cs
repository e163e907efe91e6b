using System.Text.Json.Nodes;
using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>Search alone, the network alone and both, on the same questions with the same time allowed.</summary>
internal static class MethodSuite
{
    private const string Time = "20s";

    public static void Run(Bench bench)
    {
        List<(string Name, string Model, string[] Question)> cases =
        [
            ("BN-10, to A1", bench.Model("paper", "bn10"), ["--to", "A1"]),
            ("BN-30, to A1", bench.Model("paper", "bn30"), ["--to", "A1"]),
            .. bench.Table("bbm", "puzzles.tsv").OrderBy(puzzle => Number(puzzle["genes"])).Where((_, rank) => rank % 10 == 9)
                .Select(puzzle => ($"Puzzle {puzzle["file"][..3]}, {puzzle["genes"]} genes", puzzle["path"],
                    new[] { "--from", puzzle["source"], "--to", puzzle["target"] })),
        ];
        Header("Question", "Search alone", "Network alone", "Both: refined", "Both: its network");
        foreach (var (name, model, question) in cases)
        {
            string[] arguments = [.. question, "--time", Time, "--alternatives", "0"];
            Measured search = bench.Tool(["plan", model, "--json", .. arguments]);
            Measured alone =
                bench.Train(model, [.. arguments, "--setting", "searches=false", "--setting", "example_share=0", "--setting", "patience=0"]);
            Measured both = bench.Train(model, arguments);

            JsonNode[] plans = [.. search.Json["plans"]!.AsArray().OfType<JsonNode>().Where(plan => (string?)plan["verdict"] != "already_there")];
            double success = plans.Average(plan => plan.At("success.estimate"));
            double length = plans.Where(plan => plan.At("success.estimate") > 0)
                .Sum(plan => plan.At("success.estimate") * plan.At("mean_length")) / plans.Length / success;
            Row(name, Cell(length, 1 - success, search), Cell(alone, "network"), Cell(both, "refined"), Cell(both, "network"));
        }
    }

    private static string Cell(Measured run, string agent) => Cell(run.Json.At(agent + ".mean_length"), run.Json.At(agent + ".failure_rate"), run);

    private static string Cell(double length, double failures, Measured run) =>
        $"{(double.IsNaN(length) ? "-" : $"{length:0.00}")}, {failures:0.0%} fail, {run.Seconds:0} s";
}
