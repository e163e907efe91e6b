using System.Runtime.CompilerServices;
using PbnStac.Models;

namespace PbnStac.Dynamics.Simulation;

/// <summary>Numbers states in order of arrival. Flat storage keeps millions of states cheap and look-ups free of allocation.</summary>
internal sealed class StateSet(int genes)
{
    private readonly int width = NetworkState.WordCount(genes);
    private ulong[] words = new ulong[4 * NetworkState.WordCount(genes)];

    // Open addressing; a slot holds a state's number plus 1.
    private int[] slots = new int[16];

    public int Count { get; private set; }

    public ReadOnlySpan<ulong> this[int index] => words.AsSpan(index * width, width);

    public NetworkState StateAt(int index) => new(genes, this[index].ToArray());

    /// <summary>The state's number, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(ReadOnlySpan<ulong> state) => slots[SlotOf(state)] - 1;

    /// <summary>The state's number, which is new if the state is.</summary>
    public int Add(ReadOnlySpan<ulong> state)
    {
        int slot = SlotOf(state);
        if (slots[slot] > 0) return slots[slot] - 1;
        if (words.Length == Count * width) Array.Resize(ref words, words.Length * 2);
        state.CopyTo(words.AsSpan(Count * width));
        slots[slot] = ++Count;
        if (Count * 4 > slots.Length)
        {
            slots = new int[slots.Length * 4];
            for (int i = 0; i < Count; i++) slots[SlotOf(this[i])] = i + 1;
        }
        return Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SlotOf(ReadOnlySpan<ulong> state)
    {
        ulong hash = 0;
        foreach (ulong word in state) hash = Rng.Mix(hash ^ word);
        int[] table = slots;
        for (int slot = (int)hash & (table.Length - 1); ; slot = (slot + 1) & (table.Length - 1))
        {
            int index = table[slot] - 1;
            if (index < 0 || (words[index * width] == state[0] && (width == 1 || this[index].SequenceEqual(state)))) return slot;
        }
    }
}
