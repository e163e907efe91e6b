namespace PbnStac.Models.Naming;

/// <summary>States and patterns as users see and type them: one digit a component, or * for one that is not at a single level.</summary>
internal static class StateText
{
    public static string Format(Pattern pattern, BooleanNetwork network) => network.IsMultiValued
        ? string.Concat(network.Components.Select(gene => gene.RangeIn(pattern) is var (low, high) && low == high ? (char)('0' + low) : '*'))
        : pattern.ToString();

    /// <summary>Whether the text has the characters of a state or pattern of this network.</summary>
    public static bool Resembles(string text, BooleanNetwork network) =>
        text.Length > 0 && !text.AsSpan().ContainsAnyExcept(network.IsMultiValued ? "0123456789*" : "01*");

    /// <exception cref="InputException">The text has other characters, the wrong length, or a level that is too high.</exception>
    public static Pattern Parse(string text, BooleanNetwork network)
    {
        if (!Resembles(text, network))
            throw new InputException($"'{text}' is neither a state or pattern of {Alphabet(network)}, nor markers ({network.NameOf(0)}=1).");
        if (text.Length != network.Components.Length)
            throw new InputException($"'{text}' has {text.Length} characters, but the model has {network.Components.Length} genes.");
        if (network.Components.FirstOrDefault(gene => text[gene.Index] - '0' > gene.MaxLevel) is { } tooHigh)
            throw new InputException($"'{text}' gives {tooHigh.Name} the level {text[tooHigh.Index]}, but its highest is {tooHigh.MaxLevel}.");
        return network.PatternOf(gene => text[gene.Index] == '*' ? (0, gene.MaxLevel) : (text[gene.Index] - '0', text[gene.Index] - '0'));
    }

    /// <summary>The characters of a pattern, in words.</summary>
    public static string Alphabet(BooleanNetwork network) => network.IsMultiValued ? "digits and *" : "0, 1 and *";
}
