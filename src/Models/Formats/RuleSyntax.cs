namespace PbnStac.Models.Formats;

/// <summary>How one format spells names and rules. All have <c>!</c>, <c>&amp;</c>, <c>|</c>, parentheses and constants.</summary>
internal sealed class RuleSyntax
{
    /// <summary>What a name may hold besides letters, digits and <c>_</c>.</summary>
    public string NameSymbols { get; init; } = "";

    public bool DigitMayLead { get; init; }

    /// <summary>Whether a gene that has a rule may have blanks in its name.</summary>
    public bool BlanksInNames { get; init; }

    /// <summary>Whether a name may be digits alone.</summary>
    public bool NumberMayName { get; init; }

    /// <summary>Whether <c>~</c> is NOT too.</summary>
    public bool Tilde { get; init; }

    /// <summary>Whether the words AND, OR and NOT in any case, <c>&amp;&amp;</c> and <c>||</c> are operators.</summary>
    public bool Words { get; init; }

    /// <summary>Whether <c>^</c>, <c>=&gt;</c> and <c>&lt;=&gt;</c> are operators, bound as in AEON.</summary>
    public bool Connectives { get; init; }

    /// <summary>Whether BoolNet's functions are known.</summary>
    public bool Functions { get; init; }

    /// <summary>Whether <c>TRUE</c> and <c>FALSE</c> are constants rather than names.</summary>
    public bool ConstantsInAnyCase { get; init; } = true;

    /// <summary>What to say of a name that is not yet a gene; null where it becomes an input.</summary>
    public string? Undeclared { get; init; }

    /// <summary>A word that may not occur in a rule, because it stands for a random value.</summary>
    public string? RandomWord { get; init; }

    public bool IsNameCharacter(char c) => char.IsLetterOrDigit(c) || c == '_' || NameSymbols.Contains(c);

    public bool? Constant(string word) => word switch
    {
        "1" or "true" or "True" => true,
        "0" or "false" or "False" => false,
        _ when ConstantsInAnyCase && word.Equals("true", StringComparison.OrdinalIgnoreCase) => true,
        _ when ConstantsInAnyCase && word.Equals("false", StringComparison.OrdinalIgnoreCase) => false,
        _ => null,
    };

    /// <summary>Why the word cannot name a gene, or null when it can.</summary>
    public string? NameFault(string word)
    {
        if (word.Length == 0) return "a gene's name is missing.";
        bool hasBody = false;
        foreach (char c in word)
        {
            if (!IsNameCharacter(c) && !(BlanksInNames && c == ' '))
                return $"{Excerpt.Quote(word)} is not a gene name: it holds {(char.IsWhiteSpace(c) ? "a blank" : Excerpt.Quote([c]))}.";
            hasBody |= NumberMayName || c == '_' || char.IsLetter(c);
        }
        if (Constant(word) is not null) return $"{Excerpt.Quote(word)} is a constant, not a gene name.";
        if (char.IsDigit(word[0]) && !DigitMayLead) return $"{Excerpt.Quote(word)} is not a gene name: it starts with a digit.";

        // 14-3-3 is a protein, but 0.5 and 1-0 are slips.
        hasBody |= word.Split('-') is { Length: > 2 } numbers && Array.TrueForAll(numbers, number => number.Length > 0 && number.All(char.IsDigit));
        return hasBody ? null : $"{Excerpt.Quote(word)} is not a gene name.";
    }

    /// <exception cref="InputException">The word cannot name a gene.</exception>
    public string CheckName(string word, ModelBuilder model, int line) => NameFault(word) is string fault ? throw model.Error(line, fault) : word;
}
