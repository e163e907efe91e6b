using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Dynamics.Simulation;

/// <summary>The one-trajectory kernel: a cell that keeps the set of genes that can change, and skips all other updates.</summary>
internal sealed class Trajectory
{
    // Rejection sampling is fast while changes are likely; after this many misses, adding up the chances is faster.
    private const int MostRejections = 32;

    private readonly CompiledNetwork network;
    private readonly FlipTables tables;
    private readonly Rng rng;
    private readonly ulong[] state;
    private readonly ulong[] unstable;
    private readonly int[] rows;
    private int[] held = [];

    public Trajectory(CompiledNetwork network, Rng rng)
    {
        (this.network, tables, this.rng) = (network, network.Tables, rng);
        state = new ulong[network.WordCount];
        unstable = new ulong[network.WordCount];
        rows = [.. tables.FirstRow];
        for (int g = 0; g < network.Size; g++)
            if (FlipChance(g) > 0) Bits.Flip(unstable, g);
    }

    public ReadOnlySpan<ulong> Words => state;

    /// <summary>The genes that can change now.</summary>
    public ReadOnlySpan<ulong> Unstable => unstable;

    public NetworkState State => new(network.Size, [.. state]);

    public bool IsFixed => Bits.Count(unstable) == 0;

    /// <summary>Moves to a state, at a cost in proportion to the genes that differ.</summary>
    public void Load(ReadOnlySpan<ulong> target)
    {
        for (int w = 0; w < state.Length; w++)
            for (ulong differ = state[w] ^ target[w]; differ != 0; differ &= differ - 1) Flip(w * 64 + BitOperations.TrailingZeroCount(differ));
    }

    /// <summary>Gives genes these values and stops their updates, in place of any earlier hold.</summary>
    /// <remarks><see cref="Load"/> and <see cref="Flip"/> still move a held gene, which then stays where it was put.</remarks>
    public void Hold(Pattern values)
    {
        Release();
        held = network.AllGenes.Without(values.Free).GenesOn();
        foreach (int gene in held)
        {
            if (Bits.Get(state, gene) != values.Values[gene]) Flip(gene);

            // The same row of the table of zeros, so that a run pays nothing for holds.
            rows[gene] -= tables.FirstRow[gene];
            RefreshUnstable(gene);
        }
    }

    /// <summary>Lets the held genes follow their rules again, from the values that they have.</summary>
    public void Release()
    {
        foreach (int gene in held)
        {
            rows[gene] += tables.FirstRow[gene];
            RefreshUnstable(gene);
        }
        held = [];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Flip(int gene)
    {
        Bits.Flip(state, gene);
        int first = tables.FirstEdge[gene], end = tables.FirstEdge[gene + 1];

        // FlipTables made every index, so this loop, where simulation spends its time, goes without bounds checks.
        ref FlipTables.Edge edges = ref MemoryMarshal.GetArrayDataReference(tables.Edges);
        ref byte canChange = ref MemoryMarshal.GetArrayDataReference(tables.CanChange);
        ref int row = ref MemoryMarshal.GetArrayDataReference(rows);
        ref ulong words = ref MemoryMarshal.GetArrayDataReference(unstable);
        for (int e = first; e < end; e++)
        {
            var (child, column) = Unsafe.Add(ref edges, e);
            int before = Unsafe.Add(ref row, child), after = before ^ column;
            Unsafe.Add(ref row, child) = after;
            Unsafe.Add(ref words, child >> 6) ^= (ulong)(Unsafe.Add(ref canChange, before) ^ Unsafe.Add(ref canChange, after)) << child;
        }
        if (tables.WideChildren is { } wide && wide[gene].Length > 0) RefreshWide(wide[gene]);
    }

    /// <summary>The chance that the gene changes, given that it is the one updated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double FlipChance(int gene) =>
        rows[gene] < 0 ? network.FlipChance(gene, state) : tables.Chance is { } chance ? chance[rows[gene]] : tables.CanChange[rows[gene]];

    /// <summary>Makes up to <paramref name="jumps"/> changes of state. True if the cell is then at a fixed point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(int jumps)
    {
        bool probabilistic = tables.Chance is not null;
        for (; ; jumps--)
        {
            int count = Bits.Count(unstable);
            if (count == 0 || jumps <= 0) return count == 0;
            Flip(probabilistic ? DrawByChance(count) : Bits.Select(unstable, rng.Below(count)));
        }
    }

    /// <summary>One step of the chain as defined, which often changes nothing. True if the state changed.</summary>
    public bool Step() => Update(rng.Below(network.Size));

    /// <summary>Such steps among some genes only, which is the same chain run faster if no other gene can change.</summary>
    public void StepAmong(int[] genes, int steps)
    {
        for (; steps > 0; steps--) Update(genes[rng.Below(genes.Length)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Update(int gene)
    {
        if (!Bits.Get(unstable, gene) || (tables.Chance is not null && rng.Unit() >= FlipChance(gene))) return false;
        Flip(gene);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int DrawByChance(int count)
    {
        for (int tries = 0; tries < MostRejections; tries++)
        {
            int gene = Bits.Select(unstable, rng.Below(count));
            if (count == 1 || rng.Unit() < FlipChance(gene)) return gene;
        }
        return DrawAmongUnlikely(count);
    }

    // Rejection would take too long where every possible change has a tiny probability.
    private int DrawAmongUnlikely(int count)
    {
        var total = new double[count];
        for (int i = 0; i < count; i++) total[i] = (i > 0 ? total[i - 1] : 0) + FlipChance(Bits.Select(unstable, i));
        return Bits.Select(unstable, rng.Weighted(total));
    }

    private void RefreshWide(int[] children)
    {
        foreach (int child in children) RefreshUnstable(child);
    }

    private void RefreshUnstable(int gene)
    {
        if (FlipChance(gene) > 0 != Bits.Get(unstable, gene)) Bits.Flip(unstable, gene);
    }
}
