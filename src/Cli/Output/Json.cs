using System.Text.Json;
using System.Text.Json.Nodes;
using PbnStac.Control;
using PbnStac.Control.Strategies;
using PbnStac.Models;

namespace PbnStac.Cli.Output;

/// <summary>The pieces of JSON output that commands share.</summary>
internal static class Json
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    public static void Print(JsonObject result) => Console.Out.Write(result.ToJsonString(Indented) + "\n");

    public static JsonArray List(IEnumerable<JsonNode?> items) => new([.. items]);

    public static JsonArray List(IEnumerable<string> items) => List(items.Select(item => (JsonNode?)item));

    public static JsonArray Genes(BooleanNetwork network) => List(network.Components.Select(gene => gene.Id));

    public static JsonArray Genes(BooleanNetwork network, IEnumerable<GeneId> genes) =>
        List(genes.Select(gene => network.IdOf(gene.Index)).Distinct());

    public static JsonObject Of(Chance chance) => new()
    {
        ["estimate"] = chance.Estimate,
        ["low"] = chance.Low,
        ["high"] = chance.High,
        ["runs"] = chance.Runs,
    };

    public static JsonObject Of(Evaluation evaluation) => new()
    {
        ["pairs"] = evaluation.Pairs,
        ["mean_length"] = evaluation.All.MeanLength(),
        ["failure_rate"] = evaluation.All.FailureRate(),
        ["mean_flips"] = evaluation.All.MeanFlips(),
        ["runs"] = evaluation.All.Runs,
        ["reachable_pairs"] = evaluation.ReachablePairs,
        ["reachable_failure_rate"] = evaluation.Reachable.FailureRate(),
    };
}
