using System.Globalization;

namespace PbnStac.Models.Naming;

/// <summary>The levels of some genes, as users type them (<c>GATA1=1,p53&gt;=1</c>) and as they read them ("GATA1 on").</summary>
internal static class Markers
{
    /// <summary>Whether the text is meant as markers.</summary>
    public static bool AreIn(string text) => text.AsSpan().ContainsAny("=<>≤≥");

    /// <summary>Reads a comma-separated list of a gene, one of = &gt;= &lt;= &gt; &lt;, and a level. Several for one gene must all hold.</summary>
    /// <exception cref="InputException">It names no gene, an unknown one, or a level that the gene cannot have.</exception>
    public static Pattern Parse(string text, BooleanNetwork network)
    {
        var ranges = new Dictionary<Component, (int Low, int High)>();
        foreach (string marker in network.Names.Split(text))
        {
            (Component gene, int low, int high) = ParseOne(marker, network);
            (int Low, int High) before = ranges.GetValueOrDefault(gene, (0, gene.MaxLevel));
            ranges[gene] = (Math.Max(low, before.Low), Math.Min(high, before.High));
            if (ranges[gene].Low > ranges[gene].High)
                throw new InputException($"'{text}' asks for {gene.Name} to be {(gene.MaxLevel == 1 ? "both on and off" : "at two levels")}.");
        }
        return ranges.Count > 0
            ? network.PatternOf(gene => ranges.GetValueOrDefault(gene, (0, gene.MaxLevel)))
            : throw new InputException($"'{text}' names no gene. Write markers such as {network.NameOf(0)}=1.");
    }

    /// <summary>Reads one marker as a gene and the levels that it allows.</summary>
    /// <exception cref="InputException">It is no marker, or allows no level of the gene.</exception>
    public static (Component Gene, int Low, int High) ParseOne(string marker, BooleanNetwork network)
    {
        if (Cut(marker) is not var (name, relation, written)) throw Malformed(marker, network);
        Component gene = network.Names.Find(name);
        (int low, int high) = (relation, written.ToUpperInvariant()) switch
        {
            ("=", "ON" or "TRUE") => (1, gene.MaxLevel),
            ("=", "OFF" or "FALSE") => (0, 0),
            _ when !byte.TryParse(written, NumberStyles.None, CultureInfo.InvariantCulture, out _) => throw Malformed(marker, network),
            _ => Range(relation, int.Parse(written, CultureInfo.InvariantCulture), gene.MaxLevel),
        };
        if (low <= high) return (gene, low, high);
        throw gene.MaxLevel == 1 && !network.IsMultiValued
            ? Malformed(marker, network)
            : new InputException($"'{marker}' cannot hold: the levels of {gene.Name} run from 0 to {gene.MaxLevel}.");
    }

    /// <summary>The parts of a marker, or null. The last relation counts, since a name may hold any character.</summary>
    public static (string Name, string Relation, string Value)? Cut(string marker)
    {
        marker = marker.Replace("≥", ">=", StringComparison.Ordinal).Replace("≤", "<=", StringComparison.Ordinal);
        int last = marker.AsSpan().LastIndexOfAny("=<>");
        if (last < 1) return null;
        int first = marker[last] == '=' && marker[last - 1] is '<' or '>' ? last - 1 : last;
        return (marker[..first].Trim(), marker[first..(last + 1)], marker[(last + 1)..].Trim());
    }

    /// <summary>Writes some genes of a pattern so that <see cref="Parse"/> reads them, but with ~ for one that may have any level.</summary>
    public static string Format(Pattern pattern, IEnumerable<int> genes, BooleanNetwork network) =>
        string.Join(",", network.ComponentsOf(genes).Select(gene => gene.RangeIn(pattern) switch
        {
            var (low, high) when low == high => $"{gene.Name}={low}",
            (0, int high) when high == gene.MaxLevel => $"{gene.Name}=~",
            (0, int high) => $"{gene.Name}<={high}",
            var (low, high) when high == gene.MaxLevel => $"{gene.Name}>={low}",
            var (low, high) => $"{gene.Name}>={low},{gene.Name}<={high}",
        }));

    /// <summary>Some genes of a pattern in words: "GATA1 on", "PU1 oscillating", "p53 at 2", "Mdm2 at 1 to 2".</summary>
    public static IEnumerable<string> InWords(Pattern pattern, IEnumerable<int> genes, BooleanNetwork network) =>
        network.ComponentsOf(genes).Select(gene => gene.RangeIn(pattern) switch
        {
            var (low, high) when low == high => InWords(gene, low),
            (0, int high) when high == gene.MaxLevel => $"{gene.Name} oscillating",
            var (low, high) => $"{gene.Name} at {low} to {high}",
        });

    /// <summary>"GATA1 on", "PU1 off" or "p53 at 2".</summary>
    public static string InWords(Component gene, int level) =>
        gene.MaxLevel > 1 ? $"{gene.Name} at {level}" : $"{gene.Name} {(level == 1 ? "on" : "off")}";

    /// <summary>What follows "switch" for a flip that gives its gene this value: "GATA1 on", "PU1 off" or "p53 to 2".</summary>
    public static string Switched(int flip, bool on, BooleanNetwork network) => network.ComponentOf(flip).MaxLevel > 1
        ? $"{network.NameOf(flip)} to {network.LevelAfter(flip, on)}"
        : $"{network.NameOf(flip)} {(on ? "on" : "off")}";

    private static (int Low, int High) Range(string relation, int level, int maxLevel) => relation switch
    {
        "=" => (level, Math.Min(level, maxLevel)),
        ">=" => (level, maxLevel),
        ">" => (level + 1, maxLevel),
        "<=" => (0, Math.Min(level, maxLevel)),
        _ => (0, Math.Min(level - 1, maxLevel)),
    };

    private static InputException Malformed(string marker, BooleanNetwork network) =>
        new($"'{marker}' must be a gene and its value, such as {network.NameOf(0)}=1.");
}
