using PbnStac.Dynamics.Logic;

namespace PbnStac.Dynamics.Simulation;

/// <summary>For each gene with few parents, whether it can change at every value of those parents and itself.</summary>
internal sealed class FlipTables
{
    // A table is faster than its rule until it falls out of the cache.
    private const int MostColumns = 13;
    private const int MostRowsInAll = 1 << 24;

    public FlipTables(CompiledNetwork network)
    {
        int n = network.Size;
        int[][] columns = [.. network.Parents.Select((parents, g) => parents.Append(g).Distinct().ToArray())];
        var edges = Enumerable.Range(0, n).Select(_ => new List<Edge>()).ToArray();
        var wide = Enumerable.Range(0, n).Select(_ => new List<int>()).ToArray();
        int widest = MostColumns;
        while (widest > 1 && columns.Sum(c => c.Length <= widest ? 1L << c.Length : 0) > MostRowsInAll) widest--;

        // Larger tables come first, so each starts at a multiple of its size and a parent's change is one XOR.
        // First of all stands a table of zeros, as large as any, which held genes read.
        FirstRow = new int[n];
        int rows = 1 << Math.Min(widest, columns.Select(c => c.Length).DefaultIfEmpty().Max());
        foreach (int g in Enumerable.Range(0, n).OrderByDescending(g => columns[g].Length))
        {
            bool tabled = columns[g].Length <= widest;
            FirstRow[g] = tabled ? rows : -1;
            rows += tabled ? 1 << columns[g].Length : 0;
            foreach (var (column, parent) in columns[g].Index())
            {
                if (!tabled) wide[parent].Add(g);
                else if (!network.Inputs[g]) edges[parent].Add(new Edge(g, 1 << column));
            }
        }

        CanChange = new byte[rows];
        Chance = network.Source.IsProbabilistic ? new double[rows] : null;
        for (int g = 0; g < n; g++)
            if (FirstRow[g] >= 0) Fill(network, g, columns[g]);

        Edges = [.. edges.SelectMany(list => list.OrderBy(edge => edge.Child))];
        FirstEdge = new int[n + 1];
        for (int g = 0; g < n; g++) FirstEdge[g + 1] = FirstEdge[g] + edges[g].Count;
        WideChildren = FirstRow.Contains(-1) ? [.. wide.Select(list => list.ToArray())] : null;
    }

    /// <summary>Where each gene's table starts, or -1 for a gene with too many parents to have one.</summary>
    public int[] FirstRow { get; }

    public byte[] CanChange { get; }

    /// <summary>The chance of a change, by row; null when it is always 0 or 1.</summary>
    public double[]? Chance { get; }

    /// <summary>The tables that depend on gene g are <c>Edges[FirstEdge[g] .. FirstEdge[g + 1]]</c>.</summary>
    public Edge[] Edges { get; }

    public int[] FirstEdge { get; }

    /// <summary>For each gene, those without a table that depend on it; null when all genes have one.</summary>
    public int[][]? WideChildren { get; }

    private void Fill(CompiledNetwork network, int gene, int[] columns)
    {
        var state = new ulong[network.WordCount];
        for (int i = 0; i < 1 << columns.Length; i++)
        {
            // In Gray code each row differs from the one before in a single column.
            if (i > 0) Bits.Flip(state, columns[int.TrailingZeroCount(i)]);
            int row = FirstRow[gene] + (i ^ (i >> 1));
            double chance = network.FlipChance(gene, state);
            CanChange[row] = chance > 0 ? (byte)1 : (byte)0;
            Chance?[row] = chance;
        }
    }

    internal readonly record struct Edge(int Child, int Column);
}
