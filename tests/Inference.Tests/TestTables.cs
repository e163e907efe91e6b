using PbnStac.Models;

namespace PbnStac.Inference.Tests;

/// <summary>Makes small tables and compares what is inferred from them.</summary>
internal static class TestTables
{
    public static ExpressionTable Read(string text, TableOptions? options = null)
    {
        using var folder = new ScratchFolder();
        return ExpressionTable.Read(folder.Write("data.csv", text), options);
    }

    /// <summary>A table of the given rows; an id may repeat.</summary>
    public static ExpressionTable Of(IEnumerable<(string Id, double[] Levels)> rows) => Read(
        $"gene,{string.Join(',', rows.First().Levels.Select((_, s) => $"S{s}"))}\n"
            + string.Concat(rows.Select(row => $"{row.Id},{string.Join(',', row.Levels)}\n")));

    public static ExpressionTable Of(double[][] genes) => Of(genes.Select((levels, g) => ($"g{g}", levels)));

    public static InferredNetwork Infer(ExpressionTable table, InferenceOptions? options = null) =>
        NetworkInference.Infer(table, options, TestContext.Current.CancellationToken);

    public static double[][] Noise(Random random, int genes, int samples) =>
        [.. Enumerable.Range(0, genes).Select(_ => Enumerable.Range(0, samples).Select(_ => random.NextDouble()).ToArray())];

    public static double[] Bits(string bits) => [.. bits.Select(bit => bit == '?' ? double.NaN : bit - '0')];

    /// <summary>Every state of a few genes.</summary>
    public static IEnumerable<NetworkState> States(int genes) =>
        Enumerable.Range(0, 1 << genes).Select(bits => NetworkState.Create(genes, g => (bits >> g & 1) != 0));

    /// <summary>Whether two functions agree, whatever the genes that they mention are.</summary>
    public static bool Agree(Expression a, Expression b, int genes)
    {
        List<int> used = [.. a.Mentions.Union(b.Mentions)];
        return States(used.Count).Select(values => NetworkState.Create(genes, g => used.Contains(g) && values[used.IndexOf(g)]))
            .All(state => a.Evaluate(state) == b.Evaluate(state));
    }

    public static string[] FixedPoints(BooleanNetwork network) => [.. States(network.Size)
        .Where(state => network.Genes.Index().All(gene => gene.Item.Rules.All(rule => rule.Function.Evaluate(state) == state[gene.Index])))
        .Select(state => state.ToString()).Order(StringComparer.Ordinal)];
}
