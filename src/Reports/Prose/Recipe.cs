using System.Text.Json;
using System.Text.Json.Nodes;
using PbnStac.Control;
using PbnStac.Models;
using PbnStac.Storage;
using PbnStac.Storage.Formats;
using static PbnStac.Reports.Prose.Words;

namespace PbnStac.Reports.Prose;

/// <summary>What it takes to repeat a result.</summary>
internal static class Recipe
{
    private const int MostNamed = 40;

    public static string Command(IEnumerable<string> arguments) => string.Join(" ", arguments.Select(Quoted).Prepend("pbnstac"));

    /// <summary>The model and the limits.</summary>
    public static IEnumerable<(string, string)> Facts(string modelName, BooleanNetwork network, Limits limits)
    {
        string Names(IEnumerable<int> genes) => List(network.ComponentsOf(genes).Select(gene => gene.Name), MostNamed);

        yield return ("Model", $"{modelName}: {Count(network.Components.Length, "gene")}, {Count(network.Inputs.Count(), "free input")}");
        if (network.Held.HeldGenes().Length > 0) yield return ("Held throughout", Values(network, network.Held, MostNamed));
        yield return ("Perturbation", limits.Perturbation.ToString().ToLowerInvariant());
        yield return ("Genes at once", $"at most {limits.MaxFlips}");
        if (limits.MaxSteps != Limits.DefaultMaxSteps) yield return ("Interventions", $"at most {limits.MaxSteps:N0}");
        if (limits.OnlyValues is { } only) yield return ("Only these values", Values(network, only, MostNamed));
        int[] forbidden = [.. limits.Forbidden.Select(gene => gene.Index)];
        if (2 * forbidden.Length > network.Size) yield return ("Only these switched", Names(Enumerable.Range(0, network.Size).Except(forbidden)));
        else if (forbidden.Length > 0) yield return ("Never switched", Names(forbidden));
        foreach (Pattern avoided in limits.Avoid)
            yield return ("Avoided", $"cell types with {Values(network, avoided, MostNamed)}{(avoided.IsState ? " at any moment" : "")}");
        if (!limits.Costs.IsEmpty)
        {
            IEnumerable<string> unusual = network.Components.Where(gene => limits.Costs[gene.First] != 1)
                .Select(gene => $"{gene.Name} {limits.Costs[gene.First]}");
            yield return ("Costs other than 1", $"{List(unusual, MostNamed)}; the cost is minimised, not the length");
        }
    }

    public static IEnumerable<(string, string)> Training(RunData run)
    {
        TrainingSettings settings = run.Request.Settings;
        yield return ("Method", settings.Preset switch
        {
            Preset.Paper => $"the paper's (pbn-STAC), with the {settings.Reward.ToString().ToLowerInvariant()} reward",
            Preset.Sampled => "a neural network that learns from a quick search, on sampled pairs",
            _ => "the default: a neural network guided by search",
        });
        yield return ("Seed", $"{settings.Seed}, with {Count(settings.Simulators, "simulator")}");
        yield return ("Training", $"{Count(run.Checkpoint.Trainer.Updates, "update")} in {run.Checkpoint.Seconds:0.0} s"
            + (run.Result is { } result ? $" on {result.Device}; {result.Reason}" : "; it had not ended when the run was saved"));
    }

    /// <summary>Every setting, by the name that <c>--setting</c> takes.</summary>
    public static IEnumerable<(string Name, string Value)> Settings(RunData run) =>
        Flattened("", JsonSerializer.SerializeToNode(run.Request.Settings, JsonFormat.Current.Options)!.AsObject());

    private static IEnumerable<(string, string)> Flattened(string prefix, JsonObject group) =>
        group.SelectMany(pair => pair.Value is JsonObject inner
            ? Flattened($"{prefix}{pair.Key}.", inner)
            : [(prefix + pair.Key, pair.Value?.ToString() ?? "null")]);
}
