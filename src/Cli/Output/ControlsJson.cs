using System.Text.Json.Nodes;
using PbnStac.Control.Holds;

namespace PbnStac.Cli.Output;

/// <summary>Sets of held genes for scripts.</summary>
internal static class ControlsJson
{
    public static JsonObject Of(ControlList list) => new()
    {
        ["genes"] = Json.Genes(list.Question.Network.Source),
        ["target"] = list.Question.Network.Source.Format(list.Question.Target),
        ["perturbation"] = list.Question.Kind.ToString().ToLowerInvariant(),
        ["sources_complete"] = list.Question.HasExactSources,
        ["complete"] = list.IsComplete,
        ["cut_short"] = list.IsCutShort,
        ["genes_searched"] = list.GenesSearched,
        ["controls"] = Json.List(list.Sets.Select(Of)),
        ["nearest"] = Json.List(list.Nearest.Select(Of)),
    };

    private static JsonObject Of(ControlSet set) => new()
    {
        ["set"] = new JsonObject(set.Holds.Select(hold => KeyValuePair.Create(hold.Gene.Id, (JsonNode?)hold.Level))),
        ["guaranteed"] = set.IsGuaranteed,
        ["success"] = Json.Of(set.Success),
        ["cost"] = set.Cost,
    };
}
