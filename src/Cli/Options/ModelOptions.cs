using System.CommandLine;
using PbnStac.Dynamics;
using PbnStac.Models;

namespace PbnStac.Cli.Options;

/// <summary>Reading a model, under a condition, and listing its attractors.</summary>
internal static class ModelOptions
{
    public static Argument<string> Model { get; } =
        new("MODEL") { Description = "A model file: BoolNet text, rule text, SBML-qual, GINsim, AEON, BooleanNet, CNET, ISPL, ASSA-PBN or MaBoSS." };

    public static Option<string[]> Set { get; } = new("--set")
    {
        Description = "Holds genes for the whole run: a condition or a mutant. Also takes the name of one in a GINsim file.",
        HelpName = "G=0,H=1",
    };

    public static Option<string[]> Config { get; } =
        new("--config") { Description = "A MaBoSS model's .cfg file, in place of the one beside it. May be repeated.", HelpName = "FILE" };

    public static Option<string> Inputs { get; } =
        Common.Choice("--inputs", "Holds all other inputs off or on; free ones can be flipped.", "free", "off", "on");

    public static Option<int> MaxAttractors { get; } = Common.Count<int>("--max-attractors", "The most attractors to list.", 1, 10_000_000, 10_000);

    public static Option<bool> Rates { get; } =
        new("--rates") { Description = "Uses the sizes of a MaBoSS model's rates. Otherwise every possible change is equally likely." };

    public static Symbol[] Reading => [Model, Set, Inputs, Config];

    public static LoadedModel Load(Invocation call) => Load(call, call.Get(Model));

    public static LoadedModel Load(Invocation call, string path) => UnderCondition(call, ModelFile.Load(path, call.Get(Config) ?? []));

    /// <summary>The same for a command that takes <see cref="Rates"/>.</summary>
    /// <param name="call">The command.</param>
    /// <param name="usesInitialStates">Whether its cells start in a MaBoSS model's initial states, so that no warning may deny it.</param>
    public static LoadedModel LoadWithRates(Invocation call, bool usesInitialStates = false)
    {
        LoadedModel model = ModelFile.Load(call.Get(Model), call.Get(Config) ?? []);
        if (call.Get(Rates)) model = model.WithRates();
        if (model.MaBoss is not { } maBoss) return UnderCondition(call, model);

        string Reworded(string warning) => warning == maBoss.RatesWarning ? $"{warning} Add --rates to use them."
            : usesInitialStates ? maBoss.WithInitialStatesUsed(warning)
            : warning;
        return UnderCondition(call, model with { Warnings = [.. model.Warnings.Select(Reworded)] });
    }

    private static LoadedModel UnderCondition(Invocation call, LoadedModel model)
    {
        Invocation.Warn(model.Warnings);
        if (!call.Has(Set) && !call.Has(Inputs)) return model;

        bool? inputs = call.Get(Inputs) switch { "off" => false, "on" => true, _ => null };
        LoadedModel held = Condition.Apply(model, call.Get(Set) ?? [], inputs);
        Invocation.Warn(held.Warnings.Skip(model.Warnings.Length));
        return held;
    }

    public static AttractorOptions Listing(Invocation call) =>
        new() { MaxAttractors = call.Get(MaxAttractors), Seed = call.Seed, Threads = call.Threads };
}
