using System.Runtime.CompilerServices;
using PbnStac.Models;

namespace PbnStac.Dynamics.Simulation;

/// <summary>Numbers states in order of arrival. Flat storage keeps millions of states cheap and look-ups free of allocation.</summary>
internal sealed class StateSet(int genes)
{
    // A collision is a mispredicted branch, so small tables are kept nearly empty.
    private const int SparseUpTo = 1 << 13, SparseSlotsPerState = 32, DenseSlotsPerState = 4;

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

    /// <summary><see cref="IndexOf"/> for states that lie end to end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void IndexAll(ReadOnlySpan<ulong> states, Span<int> numbers)
    {
        if (width > 1)
        {
            for (int i = 0; i < numbers.Length; i++) numbers[i] = IndexOf(states.Slice(i * width, width));
            return;
        }

        // The same for one word, where this loop would otherwise cost more than the simulation.
        var (table, known) = (slots, words);
        for (int i = 0; i < numbers.Length; i++)
        {
            ulong state = states[i];
            int slot = (int)Hash(0, state), index;
            while ((index = table[slot & (table.Length - 1)] - 1) >= 0 && known[index] != state) slot++;
            numbers[i] = index;
        }
    }

    /// <summary>The state's number, which is new if the state is.</summary>
    public int Add(ReadOnlySpan<ulong> state)
    {
        int slot = SlotOf(state);
        if (slots[slot] > 0) return slots[slot] - 1;
        if (words.Length == Count * width) Array.Resize(ref words, words.Length * 2);
        state.CopyTo(words.AsSpan(Count * width));
        slots[slot] = ++Count;
        if (Count * (slots.Length < SparseUpTo ? SparseSlotsPerState : DenseSlotsPerState) > slots.Length)
        {
            slots = new int[slots.Length * 4];
            for (int i = 0; i < Count; i++) slots[SlotOf(this[i])] = i + 1;
        }
        return Count - 1;
    }

    // Both halves of one wide product: every bit of the word reaches the low bits, in a third of the time of a full mix.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Hash(ulong soFar, ulong word) => Math.BigMul(soFar ^ word, Rng.Increment, out ulong low) ^ (low >> 32) ^ low;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SlotOf(ReadOnlySpan<ulong> state)
    {
        ulong hash = 0;
        foreach (ulong word in state) hash = Hash(hash, word);
        int[] table = slots;
        for (int slot = (int)hash & (table.Length - 1); ; slot = (slot + 1) & (table.Length - 1))
        {
            int index = table[slot] - 1;
            if (index < 0 || (words[index * width] == state[0] && (width == 1 || this[index].SequenceEqual(state)))) return slot;
        }
    }
}
