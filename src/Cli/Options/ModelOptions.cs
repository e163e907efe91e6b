using System.CommandLine;
using PbnStac.Control.Problems;
using PbnStac.Dynamics;
using PbnStac.Models;

namespace PbnStac.Cli.Options;

/// <summary>Reading a model, under a condition, and listing its attractors.</summary>
internal static class ModelOptions
{
    public static Argument<string> Model { get; } =
        new("MODEL") { Description = "A model file: BoolNet text, SBML-qual, AEON, BooleanNet, ISPL, ASSA-PBN or MaBoSS." };

    public static Option<string[]> Set { get; } =
        new("--set") { Description = "Holds genes for the whole run: a condition or a mutant.", HelpName = "G=0,H=1" };

    public static Option<string> Inputs { get; } =
        Common.Choice("--inputs", "Holds all other inputs off or on; free ones can be flipped.", "free", "off", "on");

    public static Option<int> MaxAttractors { get; } = Common.Count<int>("--max-attractors", "The most attractors to list.", 1, 10_000_000, 10_000);

    public static Symbol[] Reading => [Model, Set, Inputs];

    public static LoadedModel Load(Invocation call) => Load(call, call.Get(Model));

    public static LoadedModel Load(Invocation call, string path)
    {
        LoadedModel model = ModelFile.Load(path);
        Invocation.Warn(model.Warnings);
        return call.Has(Set) || call.Has(Inputs) ? UnderCondition(call, model) : model;
    }

    public static AttractorOptions Listing(Invocation call) =>
        new() { MaxAttractors = call.Get(MaxAttractors), Seed = call.Seed, Threads = call.Threads };

    private static LoadedModel UnderCondition(Invocation call, LoadedModel model)
    {
        BooleanNetwork network = model.Network;
        Pattern set = call.Has(Set) ? Selector.ParseMarkers(string.Join(",", call.Get(Set)!), network) : Pattern.Any(network.Size);
        bool? inputs = call.Get(Inputs) switch { "off" => false, "on" => true, _ => null };
        var held = Pattern.Create(network.Size, g => set[g] ?? (network.IsInput(g) ? inputs : null));

        // What the user holds overrides the file's initial values.
        Pattern? initial = model.InitialStates is { } pinned
            ? new Pattern(pinned.Values, pinned.Free.Or(Pattern.Any(network.Size).Free.Without(held.Free)))
            : null;
        return model with { Network = network.Hold(held), InitialStates = initial };
    }
}
