using System.Runtime.CompilerServices;

namespace PbnStac.Control.Screens;

/// <summary>The cells of a job that are still being simulated, in layers: layer j holds cell j of each set that has so many.</summary>
/// <remarks>A layer fills the lanes of one batch. It has no two cells of a set, so those never share an order of updates.</remarks>
internal sealed class CellPool(int stateWords)
{
    private ulong[] states = [];
    private int[] freeGenes = [];
    private int[] counts = [];

    /// <summary>The number of layers.</summary>
    public int Depth => counts.Max();

    /// <summary>Empties the pool, and makes room for so many cells of each set.</summary>
    public void Reset(int sets, int cells)
    {
        counts = new int[sets];
        if (freeGenes.Length >= sets * cells) return;
        freeGenes = new int[sets * cells];
        states = new ulong[sets * cells * stateWords];
    }

    public int CountOf(int set) => counts[set];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<ulong> StateOf(int set, int layer) => states.AsSpan((layer * counts.Length + set) * stateWords, stateWords);

    /// <summary>How many genes were free in the cell's trap space when it was last looked at.</summary>
    public int FreeGenesOf(int set, int layer) => freeGenes[layer * counts.Length + set];

    /// <summary>Adds a cell, and gives the room for its state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<ulong> Add(int set, int free)
    {
        int slot = counts[set]++ * counts.Length + set;
        freeGenes[slot] = free;
        return states.AsSpan(slot * stateWords, stateWords);
    }

    public void Drop(int set) => counts[set] = 0;
}
