using System.Globalization;
using PbnStac.Models;
using PbnStac.Models.Naming;

namespace PbnStac.Control.Problems;

/// <summary>How a user names attractors: by id, by a state, a pattern or markers, or by the name of an initial state.</summary>
/// <param name="Text">As the user wrote it.</param>
/// <param name="Id">The id, or null.</param>
/// <param name="Pattern">The state, pattern or markers, or null.</param>
internal sealed record Selector(string Text, string? Id, Pattern? Pattern)
{
    /// <summary>Whether the pattern is where cells start, as the model's file names it. They need not be at rest there.</summary>
    public bool IsInitialState { get; init; }

    public static Selector Parse(string text, BooleanNetwork network)
    {
        text = text.Trim();
        if (text is ['A' or 'a', .. var digits] && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            return new(text, $"A{number}", null);
        if (text.Equals("any", StringComparison.OrdinalIgnoreCase)) return Any(network);
        bool isPattern = StateText.Resembles(text, network);
        if (isPattern && text.Length == network.Components.Length) return new(text, null, StateText.Parse(text, network));
        if (network.FindState(text) is { } named) return new(named.Name, null, UnderHolds(named.Pattern, network)) { IsInitialState = true };
        if (isPattern || Models.Naming.Markers.AreIn(text)) return new(text, null, network.ParsePattern(text));

        string nearest = network.NamedStates.IsEmpty
            ? ""
            : $" The nearest state that the file names is '{Spelling.Nearest(text, network.NamedStates.Select(state => state.Name))}'.";
        throw new InputException($"'{text}' is neither an attractor's id (A3), "
            + $"a state or pattern of {StateText.Alphabet(network)}, nor markers ({network.NameOf(0)}=1).{nearest}");
    }

    public static Selector Any(BooleanNetwork network) => new("any state", null, Pattern.Any(network.Size));

    /// <summary>The states in which the model's file lets cells start, or any if it does not say.</summary>
    public static Selector InitialOrAny(LoadedModel model) => model.InitialStates is { } initial
        ? new($"the model's initial states, {Markers(initial, initial.HeldGenes(), model.Network)}", null, initial) { IsInitialState = true }
        : Any(model.Network);

    public static Selector Of(Goal goal) => new("the run's target", null, goal.First is null ? goal.Pattern : Pattern.Of(goal.First));

    /// <summary>Reads <c>G=0,H=1</c>.</summary>
    public static Pattern ParseMarkers(string text, BooleanNetwork network) => Models.Naming.Markers.Parse(text, network);

    /// <summary>Writes the given genes of a pattern as markers, with ~ for one that varies.</summary>
    public static string Markers(Pattern pattern, IEnumerable<int> genes, BooleanNetwork network) =>
        Models.Naming.Markers.Format(pattern, genes, network);

    /// <summary>What the user holds overrides the file's initial values.</summary>
    private static Pattern UnderHolds(Pattern initial, BooleanNetwork network) =>
        Pattern.Create(network.Size, gene => network.Held[gene] ?? initial[gene]);
}
