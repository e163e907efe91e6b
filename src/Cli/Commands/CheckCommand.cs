using System.CommandLine;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Models;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Commands;

internal static class CheckCommand
{
    private const int MostNamed = 60;

    public static Command Create() => Invocation.Define("check", "Says what was read from a model file.", ModelOptions.Reading, Run);

    private static int Run(Invocation call)
    {
        LoadedModel model = ModelOptions.Load(call);
        BooleanNetwork network = model.Network;
        call.Print(
            () => new()
            {
                ["format"] = model.Format,
                ["genes"] = Json.Genes(network),
                ["inputs"] = Json.Genes(network, network.Inputs),
                ["probabilistic"] = network.IsProbabilistic,
                ["labels"] = Json.List(network.Genes.Select(gene => gene.Label ?? gene.Name)),
                ["held"] = network.Held.ToString(),
                ["initial_states"] = model.InitialStates?.ToString(),
                ["warnings"] = Json.List(model.Warnings),
            },
            () => Lines(call.Get(ModelOptions.Model), model));
        return ExitCode.Done;
    }

    private static IEnumerable<string> Lines(string path, LoadedModel model)
    {
        BooleanNetwork network = model.Network;
        yield return $"{path}: {model.Format}, a {(network.IsProbabilistic ? "probabilistic " : "")}Boolean "
            + $"network of {Words.Count(network.Size, "gene")}.";
        yield return $"Genes: {Text.Names(network, Enumerable.Range(0, network.Size), MostNamed)}";
        yield return $"Inputs: {(network.Inputs.Any() ? Text.Names(network, network.Inputs.Select(gene => gene.Index), MostNamed) : "none")}";
        if (network.Held.HeldGenes() is { Length: > 0 } held) yield return $"Held: {Text.Values(network, network.Held, held)}";
        if (model.InitialStates?.HeldGenes() is { Length: > 0 } pinned)
            yield return $"Initial states: {Text.Values(network, model.InitialStates, pinned)}";
    }
}
