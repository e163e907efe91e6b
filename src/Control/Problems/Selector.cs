using System.Globalization;
using PbnStac.Models;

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
        if (text.Contains('=', StringComparison.Ordinal)) return new(text, null, ParseMarkers(text, network));
        if (text is ['A' or 'a', .. var digits] && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            return new(text, $"A{number}", null);
        if (text.Length == 0 || text.AsSpan().ContainsAnyExcept('0', '1', '*'))
            throw new InputException(
                $"'{text}' is neither an attractor's id (A3), a state or pattern of 0, 1 and *, nor markers ({network.Genes[0].Name}=1).");
        return text.Length == network.Size
            ? new(text, null, Pattern.Parse(text))
            : throw new InputException($"'{text}' has {text.Length} characters, but the model has {network.Size} genes.");
    }

    public static Selector Of(Goal goal) => new("the run's target", null, goal.First is null ? goal.Pattern : Pattern.Of(goal.First));

    /// <summary>Reads <c>G=0,H=1</c>.</summary>
    public static Pattern ParseMarkers(string text, BooleanNetwork network)
    {
        var values = new Dictionary<int, bool>();
        foreach (string marker in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (marker.Split('=', StringSplitOptions.TrimEntries) is not [string name, string written] || ValueOf(written) is not bool value)
                throw new InputException($"'{marker}' must be a gene and its value, such as {network.Genes[0].Name}=1.");
            int gene = network.Find(name).Index;
            if (!values.TryAdd(gene, value) && values[gene] != value) throw new InputException($"'{text}' asks for {name} to be both on and off.");
        }
        return values.Count > 0
            ? Pattern.Create(network.Size, g => values.TryGetValue(g, out bool value) ? value : null)
            : throw new InputException($"'{text}' names no gene. Write markers such as {network.Genes[0].Name}=1.");
    }

    /// <summary>Writes the given genes of a pattern as markers, with ~ for one that varies.</summary>
    public static string Markers(Pattern pattern, IEnumerable<int> genes, BooleanNetwork network) =>
        string.Join(",", genes.Select(g => $"{network.Genes[g].Name}={pattern[g] switch { true => "1", false => "0", _ => "~" }}"));

    private static bool? ValueOf(string written) => written.ToUpperInvariant() switch
    {
        "1" or "ON" or "TRUE" => true,
        "0" or "OFF" or "FALSE" => false,
        _ => null,
    };
}
