using System.Globalization;
using PbnStac.Models;
using PbnStac.Models.Naming;

namespace PbnStac.Control.Problems;

/// <summary>How a user names attractors: by id, or by a state, a pattern or markers.</summary>
/// <param name="Text">As the user wrote it.</param>
/// <param name="Id">The id, or null.</param>
/// <param name="Pattern">The state, pattern or markers, or null.</param>
internal sealed record Selector(string Text, string? Id, Pattern? Pattern)
{
    public static Selector Parse(string text, BooleanNetwork network)
    {
        text = text.Trim();
        if (Models.Naming.Markers.AreIn(text)) return new(text, null, ParseMarkers(text, network));
        if (text is ['A' or 'a', .. var digits] && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            return new(text, $"A{number}", null);
        return StateText.Resembles(text, network)
            ? new(text, null, StateText.Parse(text, network))
            : throw new InputException($"'{text}' is neither an attractor's id (A3), "
                + $"a state or pattern of {StateText.Alphabet(network)}, nor markers ({network.NameOf(0)}=1).");
    }

    public static Selector Of(Goal goal) => new("the run's target", null, goal.First is null ? goal.Pattern : Pattern.Of(goal.First));

    /// <summary>Reads <c>G=0,H=1</c>.</summary>
    public static Pattern ParseMarkers(string text, BooleanNetwork network) => Models.Naming.Markers.Parse(text, network);

    /// <summary>Writes the given genes of a pattern as markers, with ~ for one that varies.</summary>
    public static string Markers(Pattern pattern, IEnumerable<int> genes, BooleanNetwork network) =>
        Models.Naming.Markers.Format(pattern, genes, network);
}
