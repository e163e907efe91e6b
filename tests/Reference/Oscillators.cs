namespace PbnStac.Tests.Reference;

/// <summary>Random networks that are rich in what simulation and trap spaces get wrong.</summary>
internal static class Oscillators
{
    /// <summary>
    /// Genes g0, g1, ... in a random order, put together from twin oscillations, flickering genes, steady genes that no trap space shows,
    /// switches that turn only in a rare state, latches, inputs and plain random rules. Later pieces often depend on earlier ones.
    /// </summary>
    public static string[] Random(int seed, int genes, bool probabilistic = false)
    {
        var random = new Random(seed);
        var rules = new List<string>();
        int made = 0;
        while (made < genes)
        {
            string gate = made > 0 && random.Next(2) == 0 ? Literal(made) : random.Next(4) == 0 ? Literal(genes) : "1";
            string a = $"g{made}", b = $"g{made + 1}", c = $"g{made + 2}";
            string[] piece = random.Next(9) switch
            {
                0 => [Twin(a, b, c, gate), Twin(b, a, c, gate), Twin(c, a, b, gate)],
                1 => [$"{a}, {gate} & !{a} & !{b}", $"{b}, {gate} & !{a} & !{b}", $"{c}, !({a} & {b})"],
                2 or 3 => [$"{a}, {gate} & !{a}"],
                4 => [Toggle(a, Rare())],
                5 => [$"{a}, {a} | {Rare()}"],
                6 => [$"{a}, {a}"],
                7 => [$"{a}, {gate} & !{b}", $"{b}, {a}"],
                _ => [$"{a}, {Literal(genes)} & ({Literal(genes)} | {Literal(genes)})"],
            };
            if (made + piece.Length > genes) continue;
            bool isNoisy = probabilistic && piece.Length == 1 && random.Next(3) == 0;
            rules.AddRange(isNoisy ? [$"{piece[0]}, 0.9\n{a}, {Literal(genes)}, 0.1"] : piece);
            made += piece.Length;
        }
        return [.. rules.OrderBy(_ => random.Next()).SelectMany(lines => lines.Split('\n'))];

        string Literal(int below) => $"{(random.Next(2) == 0 ? "!" : "")}g{random.Next(below)}";
        string Rare() => string.Join(" & ", Enumerable.Range(0, 4).Select(_ => Literal(Math.Max(2, made))));
    }

    /// <summary>Three such genes keep their majority, so they have two oscillations with the same pattern.</summary>
    private static string Twin(string gene, string a, string b, string gate) => Toggle(gene, $"{gate} & ({a} & {b} | !{a} & !{b})");

    private static string Toggle(string gene, string when) => $"{gene}, {gene} & !({when}) | !{gene} & {when}";
}
