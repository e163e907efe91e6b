using System.CommandLine;
using System.Text.Json.Nodes;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Models;
using PbnStac.Models.Naming;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Commands;

internal static class CheckCommand
{
    private const int MostNamed = 60, MostNamedByFile = 12;

    private static readonly Option<bool> All =
        new("--all", "--genes") { Description = "Lists every gene, with its id and levels, and every named state and perturbation." };

    public static Command Create() => Invocation.Define("check", "Says what was read from a model file.", [.. ModelOptions.Reading, All], Run);

    private static int Run(Invocation call)
    {
        LoadedModel model = ModelOptions.Load(call);
        call.Print(() => JsonOf(model), () => Lines(call.Get(ModelOptions.Model), model, call.Get(All)));
        return ExitCode.Done;
    }

    private static JsonObject JsonOf(LoadedModel model)
    {
        BooleanNetwork network = model.Network;
        return new()
        {
            ["format"] = model.Format,
            ["genes"] = Json.Genes(network),
            ["inputs"] = Json.Genes(network, network.Inputs),
            ["probabilistic"] = network.IsProbabilistic,
            ["labels"] = Json.List(network.Components.Select(gene => gene.Label ?? gene.Id)),
            ["levels"] = Json.List(network.Components.Select(gene => (JsonNode)gene.MaxLevel)),
            ["held"] = network.Format(network.Held),
            ["initial_states"] = model.InitialStates is { } initial ? network.Format(initial) : null,
            ["named_states"] = Json.List(network.NamedStates.Select(state => state.Name)),
            ["perturbations"] = Json.List(model.Mutants.Select(mutant => mutant.Name)),
            ["warnings"] = Json.List(model.Warnings),
        };
    }

    private static IEnumerable<string> Lines(string path, LoadedModel model, bool listsAll)
    {
        BooleanNetwork network = model.Network;
        int most = listsAll ? int.MaxValue : MostNamed;
        string kind = network.IsMultiValued ? "multi-valued" : network.IsProbabilistic ? "probabilistic Boolean" : "Boolean";
        yield return $"{path}: {model.Format}, a {kind} network of {Words.Count(network.Components.Length, "gene")}.";
        foreach (string line in listsAll ? GeneTable(network) : GeneSummary(network)) yield return line;
        yield return $"Inputs: {(network.Inputs.Any() ? Text.Names(network, network.Inputs.Select(gene => gene.Index), most) : "none")}";
        if (network.Held.HeldGenes() is { Length: > 0 } held) yield return $"Held: {Text.Values(network, network.Held, held)}";
        if (model.InitialStates?.HeldGenes() is { Length: > 0 } pinned)
            yield return $"Initial states: {Text.Values(network, model.InitialStates, pinned)}";

        if (!network.NamedStates.IsEmpty)
            yield return $"Named states, for --from: {Quoted(network.NamedStates.Select(state => state.Name), listsAll)}";
        if (!model.Mutants.IsEmpty) yield return $"Named perturbations, for --set: {Quoted(model.Mutants.Select(mutant => mutant.Name), listsAll)}";
        if (!listsAll && (network.Components.Length > MostNamed || Math.Max(network.NamedStates.Length, model.Mutants.Length) > MostNamedByFile))
            yield return "--all lists them all.";
    }

    private static IEnumerable<string> GeneSummary(BooleanNetwork network)
    {
        yield return $"Genes: {Text.Names(network, Enumerable.Range(0, network.Size), MostNamed)}";
        if (network.IsMultiValued)
            yield return $"Levels above 1: {Text.List(network.MultiValued.Select(gene => $"{gene.Name} 0 to {gene.MaxLevel}"), MostNamed)}";
    }

    private static IEnumerable<string> GeneTable(BooleanNetwork network)
    {
        string[] Row(Component gene) => [gene.Name, gene.Id, $"0 to {gene.MaxLevel}", ShownNames.Tidy(gene.Label == gene.Name ? null : gene.Label)];
        return Text.Table(network.Components.Select(Row).Prepend(["gene", "id", "levels", "also called"]));
    }

    private static string Quoted(IEnumerable<string> names, bool listsAll) =>
        Text.List(names.Select(name => $"\"{name}\""), listsAll ? int.MaxValue : MostNamedByFile);
}
