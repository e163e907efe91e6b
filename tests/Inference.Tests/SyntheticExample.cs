using System.Globalization;
using System.Text;
using PbnStac.Models;

namespace PbnStac.Inference.Tests;

/// <summary>Generates examples/synthetic-expression.csv: noisy measurements of the fixed points of an invented network.</summary>
internal static class SyntheticExample
{
    private const double OffLevel = 5, OnLevel = 8, Spread = 1.2;

    /// <summary>Three switches. In each, three genes back one another and oppose a fourth, and every gene follows the majority.</summary>
    public static BooleanNetwork Network { get; } = ModelFile.Parse(string.Concat(
        from genes in new[] { ("GROW", "ARREST"), ("MOVE", "ANCHOR"), ("STEM", "MATURE") }
        let a = genes.Item1
        let rival = genes.Item2
        select $"{a}1, maj({a}2, {a}3, !{rival})\n{a}2, maj({a}1, {a}3, !{rival})\n{a}3, maj({a}1, {a}2, !{rival})\n"
            + $"{rival}, maj(!{a}1, !{a}2, !{a}3)\n")).Network;

    public static string Csv(int seed = 1, int samplesPerFixedPoint = 30)
    {
        var random = new Random(seed);
        string[] samples = [.. TestTables.FixedPoints(Network).SelectMany(state => Enumerable.Repeat(state, samplesPerFixedPoint))];
        var csv = new StringBuilder("Synthetic expression data: simulated log2 levels of invented genes. These are not measurements.\n");
        csv.Append("gene,").AppendJoin(',', samples.Select((_, s) => $"sample{s + 1:000}")).Append('\n');
        foreach ((int g, Gene gene) in Network.Genes.Index())
            csv.Append(gene.Name).Append(',')
                .AppendJoin(',',
                    samples.Select(state => ((state[g] == '1' ? OnLevel : OffLevel)
                        + Spread * Normal(random)).ToString("0.00", CultureInfo.InvariantCulture))).Append('\n');
        return csv.ToString();
    }

    // Sums alone give the same digits on every platform, which logarithms need not.
    private static double Normal(Random random) => Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6;
}
