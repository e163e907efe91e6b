using PbnStac.Models.Formats;
using PbnStac.Models.Naming;

namespace PbnStac.Models;

/// <summary>Puts a model under a lasting condition, as a user types it: markers, and names from the model's file.</summary>
internal static class Condition
{
    /// <param name="model">As it was read.</param>
    /// <param name="lists">Each is the name of a perturbation or of a choice of inputs, or a comma-separated list of such names and markers.</param>
    /// <param name="inputs">Holds all other inputs off, or at their highest level; null leaves them free.</param>
    /// <exception cref="InputException">An item is unknown, or contradicts another.</exception>
    public static LoadedModel Apply(LoadedModel model, IEnumerable<string> lists, bool? inputs)
    {
        var markers = new List<string>();
        foreach (string list in lists)
        {
            List<string> items = IsName(model, list) ? [list] : model.Network.Names.Split(list);
            foreach (string item in items.DefaultIfEmpty(list))
            {
                if (IsName(model, item)) model = ApplyNamed(model, item);
                else if (Markers.AreIn(item) || model.Network.Has(item) || !HasNames(model)) markers.Add(item);
                else throw Unknown(model, item);
            }
        }

        BooleanNetwork network = model.Network;
        if (markers.Count > 0) network = network.Hold(Markers.Parse(string.Join(",", markers), network));
        if (inputs is not null) network = network.Hold(Pattern.Create(network.Size, gene => network.IsInput(gene) ? inputs : null));

        // What the user holds overrides the file's initial values.
        Pattern? initial = model.InitialStates is { } pinned
            ? Pattern.Create(network.Size, gene => network.Held[gene] is null ? pinned[gene] : null)
            : null;
        return model with { Network = network, InitialStates = initial };
    }

    private static bool HasNames(LoadedModel model) => !model.Mutants.IsEmpty || !model.Network.NamedStates.IsEmpty;

    private static Mutant? FindMutant(LoadedModel model, string name) => NamedThings.Find(model.Mutants, mutant => mutant.Name, name);

    private static bool IsName(LoadedModel model, string text) => FindMutant(model, text) is not null || model.Network.FindState(text) is not null;

    private static LoadedModel ApplyNamed(LoadedModel model, string name)
    {
        BooleanNetwork network = model.Network;
        if (FindMutant(model, name) is { } mutant) return model with { Network = mutant.ApplyTo(network) };

        // An initial value of any other gene is free to change.
        NamedState state = network.FindState(name)!;
        var inputs = Pattern.Create(network.Size, gene => network.IsInput(gene) ? state.Pattern[gene] : null);
        if (inputs.HeldGenes().Length == 0)
            throw new InputException($"'{state.Name}' is an initial state that sets no free input, so there is nothing to hold. Give it to --from.");
        string note = $"Only the inputs of the initial state '{state.Name}' are held. To start in it, give it to --from.";
        return model with { Network = network.Hold(inputs), Warnings = inputs == state.Pattern ? model.Warnings : model.Warnings.Add(note) };
    }

    private static InputException Unknown(LoadedModel model, string item)
    {
        string nearest = Spelling.Nearest(
            item, model.Mutants.Select(mutant => mutant.Name).Concat(model.Network.NamedStates.Select(one => one.Name)));
        return new($"'{item}' is neither a gene and its value, such as {model.Network.NameOf(0)}=1, nor a perturbation or state that the file names. "
            + $"The nearest of those is {Excerpt.Quote(nearest)}.");
    }
}
