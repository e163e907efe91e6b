using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PbnStac.Dynamics.Simulation;

/// <summary>Works on 64 rows of words, in which each column of words is a 64 by 64 matrix of bits: 64 genes of 64 lanes, or the reverse.</summary>
internal static class BitMatrices
{
    /// <summary>Transposes the first columns, four at a time, by swapping ever smaller blocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose(Span<ulong> words, int wordsPerRow, int columns)
    {
        ref Vector256<ulong> origin = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<ulong, Vector256<ulong>>(words[..(64 * wordsPerRow)]));
        nint stride = wordsPerRow / Vector256<ulong>.Count;
        for (int column = 0; column * Vector256<ulong>.Count < Math.Min(columns, wordsPerRow); column++)
        {
            ref Vector256<ulong> first = ref Unsafe.Add(ref origin, column);
            for (int row = 0; row < 8; row++)
                SwapThrice(ref Unsafe.Add(ref first, row * stride), 8 * stride, 8, 0xFFFFFFFF, 0xFFFF0000FFFF, 0xFF00FF00FF00FF);
            for (int row = 0; row < 64; row += 8)
                SwapThrice(ref Unsafe.Add(ref first, row * stride), stride, 1, 0x0F0F0F0F0F0F0F0F, 0x3333333333333333, 0x5555555555555555);
        }
    }

    /// <summary>Copies the word of each of the first lanes to every <paramref name="width"/>-th place of <paramref name="states"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather(ReadOnlySpan<ulong> words, int wordsPerRow, Span<ulong> states, int width, int lanes)
    {
        for (int column = 0, place = 0; column * 64 < lanes; column++)
        {
            int end = column + Math.Min(64, lanes - column * 64) * wordsPerRow;
            for (int from = column; from < end; from += wordsPerRow, place += width) states[place] = words[from];
        }
    }

    /// <summary>Three rounds of swaps among eight rows, which stay in registers meanwhile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SwapThrice(ref Vector256<ulong> first, nint stride, int shift, ulong largeMask, ulong middleMask, ulong smallMask)
    {
        Vector256<ulong> a = first, b = Unsafe.Add(ref first, stride), c = Unsafe.Add(ref first, 2 * stride), d = Unsafe.Add(ref first, 3 * stride);
        Vector256<ulong> e = Unsafe.Add(ref first, 4 * stride), f = Unsafe.Add(ref first, 5 * stride);
        Vector256<ulong> g = Unsafe.Add(ref first, 6 * stride), h = Unsafe.Add(ref first, 7 * stride);
        SwapPairs(ref a, ref e, ref b, ref f, 4 * shift, largeMask);
        SwapPairs(ref c, ref g, ref d, ref h, 4 * shift, largeMask);
        SwapPairs(ref a, ref c, ref b, ref d, 2 * shift, middleMask);
        SwapPairs(ref e, ref g, ref f, ref h, 2 * shift, middleMask);
        SwapPairs(ref a, ref b, ref c, ref d, shift, smallMask);
        SwapPairs(ref e, ref f, ref g, ref h, shift, smallMask);
        (first, Unsafe.Add(ref first, stride), Unsafe.Add(ref first, 2 * stride), Unsafe.Add(ref first, 3 * stride)) = (a, b, c, d);
        (Unsafe.Add(ref first, 4 * stride), Unsafe.Add(ref first, 5 * stride)) = (e, f);
        (Unsafe.Add(ref first, 6 * stride), Unsafe.Add(ref first, 7 * stride)) = (g, h);
    }

    /// <summary>In two pairs of rows, swaps the upper row's high blocks with the lower row's low ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SwapPairs(
        ref Vector256<ulong> upper, ref Vector256<ulong> lower, ref Vector256<ulong> nextUpper, ref Vector256<ulong> nextLower, int shift, ulong mask)
    {
        Vector256<ulong> swapped = ((upper >>> shift) ^ lower) & Vector256.Create(mask);
        Vector256<ulong> nextSwapped = ((nextUpper >>> shift) ^ nextLower) & Vector256.Create(mask);
        upper ^= swapped << shift;
        lower ^= swapped;
        nextUpper ^= nextSwapped << shift;
        nextLower ^= nextSwapped;
    }
}
