namespace PbnStac.Models.Tests;

/// <summary>Counts fixed points by backtracking, apart from the product's solver.</summary>
internal static class FixedPointCounter
{
    public static long Count(BooleanNetwork network)
    {
        ILookup<int, int> uses = network.Genes.SelectMany(gene => gene.Rules).SelectMany(rule => rule.Function.Mentions).ToLookup(g => g);
        int[] order = [.. Enumerable.Range(0, network.Size).OrderByDescending(g => uses[g].Count())];
        return Count(network, order, new bool?[network.Size]);
    }

    private static long Count(BooleanNetwork network, int[] order, bool?[] values)
    {
        for (bool changed = true; changed;)
        {
            changed = false;
            for (int g = 0; g < values.Length; g++)
            {
                foreach (Rule rule in network.Genes[g].Rules)
                {
                    bool? next = rule.Function.Fold(p => values[p], value => value, a => !a, (op, a, b) => op == Expression.And ? a & b
                        : op == Expression.Or ? a | b : a ^ b);
                    if (next is null || next == values[g]) continue;
                    if (values[g] is not null) return 0;
                    (values[g], changed) = (next, true);
                }
            }
        }
        int open = order.FirstOrDefault(g => values[g] is null, -1);
        return open < 0 ? 1 : ((bool[])[false, true]).Sum(value => Count(network, order, [.. values[..open], value, .. values[(open + 1)..]]));
    }
}
