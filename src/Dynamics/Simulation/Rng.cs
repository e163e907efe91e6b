using System.Runtime.CompilerServices;
using PbnStac.Models;

namespace PbnStac.Dynamics.Simulation;

/// <summary>The SplitMix64 generator. It inlines into the kernels, and a seed means the same in every .NET version.</summary>
internal sealed class Rng(ulong seed)
{
    /// <summary>What the counter grows by with each number.</summary>
    public const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong counter = Mix(seed);

    /// <summary>The seed of an independent stream, so that parallel work does not depend on its schedule.</summary>
    public static ulong Stream(ulong seed, long stream) => Mix(Mix(seed) + (ulong)stream);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>Maps 32 random bits to 0 .. count - 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Scale(uint bits, int count) => (int)((bits * (ulong)(uint)count) >> 32);

    public void Reseed(ulong value) => counter = Mix(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next() => Mix(counter += Increment);

    /// <summary>The next numbers, with the counter in a register meanwhile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(Span<ulong> numbers)
    {
        ulong now = counter;
        foreach (ref ulong number in numbers) number = Mix(now += Increment);
        counter = now;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Below(int count) => Scale((uint)(Next() >> 32), count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Unit() => (long)(Next() >> 11) * (1.0 / (1L << 53));

    public T Pick<T>(IReadOnlyList<T> items) => items[Below(items.Count)];

    /// <summary>An index drawn in proportion to the steps of a running total.</summary>
    public int Weighted(ReadOnlySpan<double> runningTotal)
    {
        int found = runningTotal.BinarySearch(Unit() * runningTotal[^1]);
        return Math.Min(found < 0 ? ~found : found + 1, runningTotal.Length - 1);
    }

    /// <summary>A uniformly random state of the space that has no gap in its levels.</summary>
    public NetworkState StartIn(Pattern space, BooleanNetwork network) => network.RedrawLevels(StateIn(space), space, Below);

    public NetworkState StateIn(Pattern space)
    {
        ulong[] words = [.. space.Values.Words];
        for (int w = 0; w < words.Length; w++) words[w] |= Next() & space.Free.Words[w];
        return new(space.Length, words);
    }

    /// <summary>At most <paramref name="count"/> of the items, drawn without replacement and kept in order.</summary>
    public T[] Sample<T>(IReadOnlyList<T> items, int count) => items.Count <= count
        ? [.. items]
        : [.. Enumerable.Range(0, items.Count).OrderBy(_ => Next()).Take(count).Order().Select(i => items[i])];
}
