namespace PbnStac.Models.Formats;

/// <summary>Makes names that every written format can spell: ASCII letters, digits and _, with no digit first.</summary>
/// <param name="ids">The model's own names, which no coined name may repeat.</param>
/// <param name="isReserved">Whether the format keeps a word for itself.</param>
internal sealed class WrittenNames(IEnumerable<string> ids, Func<string, bool> isReserved)
{
    private const string Greek = "αβγδεζηθικλμνξοπρστυφχψω";

    private static readonly string[] GreekNames =
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon phi chi psi omega".Split(' ');

    private readonly HashSet<string> taken = new(ids, StringComparer.Ordinal);
    private readonly Dictionary<string, int> repeatsOf = new(StringComparer.Ordinal);

    public bool IsWritable(string name) => name is [not (>= '0' and <= '9'), ..] && name.All(IsPlain) && !isReserved(name);

    /// <summary>A writable name that is like the wanted one, and not yet taken.</summary>
    public string Coin(string wanted)
    {
        string stem = string.Concat(wanted.Select(Spell));
        if (stem is not [not (>= '0' and <= '9'), ..]) stem = "_" + stem;

        // A reserved word may be one on its own, or wherever it occurs within a name.
        if (isReserved(stem)) stem = isReserved(stem + "_") ? string.Join('_', stem.Chunk(3).Select(part => new string(part))) : stem + "_";
        string name = stem;
        while (!taken.Add(name)) name = $"{stem}_{repeatsOf[stem] = repeatsOf.GetValueOrDefault(stem, 1) + 1}";
        return name;
    }

    private static bool IsPlain(char c) => char.IsAsciiLetterOrDigit(c) || c == '_';

    private static string Spell(char c) => IsPlain(c) ? c.ToString() : Greek.IndexOf(c) is >= 0 and int letter ? GreekNames[letter] : "_";
}
