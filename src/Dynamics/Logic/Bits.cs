using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace PbnStac.Dynamics.Logic;

/// <summary>Sets of genes packed into words.</summary>
internal static class Bits
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Get(ReadOnlySpan<ulong> words, int index) => (words[index >> 6] >> index & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Flip(Span<ulong> words, int index) => words[index >> 6] ^= 1UL << index;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Put(Span<ulong> words, int index, bool on) =>
        words[index >> 6] = words[index >> 6] & ~(1UL << index) | (on ? 1UL : 0) << index;

    /// <summary>For the word or two of a state, this is faster than a call of <see cref="ReadOnlySpan{T}.CopyTo"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(ReadOnlySpan<ulong> from, Span<ulong> to)
    {
        for (int w = 0; w < from.Length; w++) to[w] = from[w];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Count(ReadOnlySpan<ulong> words)
    {
        int count = 0;
        foreach (ulong word in words) count += BitOperations.PopCount(word);
        return count;
    }

    /// <summary>The position of the set bit that has <paramref name="rank"/> set bits before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Select(ReadOnlySpan<ulong> words, int rank)
    {
        int w = 0;
        for (int here; w + 1 < words.Length && rank >= (here = BitOperations.PopCount(words[w])); w++) rank -= here;
        ulong word = words[w];
        if (Bmi2.X64.IsSupported) word = Bmi2.X64.ParallelBitDeposit(1UL << rank, word);
        else for (; rank > 0; rank--) word &= word - 1;
        return w * 64 + BitOperations.TrailingZeroCount(word);
    }

    /// <summary>The first position from <paramref name="start"/> on that is set in both, or -1.</summary>
    public static int NextInBoth(ReadOnlySpan<ulong> a, ReadOnlySpan<ulong> b, int start)
    {
        ulong mask = ~0UL << start;
        for (int w = start >> 6; w < a.Length; w++, mask = ~0UL)
            if ((a[w] & b[w] & mask) is not 0 and ulong both) return w * 64 + BitOperations.TrailingZeroCount(both);
        return -1;
    }
}
