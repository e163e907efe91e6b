using System.Numerics;
using System.Runtime.InteropServices;

namespace PbnStac.Models;

/// <summary>The value of every gene of one network. Immutable; two states are equal when all their values are.</summary>
public sealed class NetworkState : IEquatable<NetworkState>
{
    private readonly ulong[] words;

    /// <summary>Takes ownership of <paramref name="words"/>, whose bits past the last gene must be 0.</summary>
    internal NetworkState(int length, ulong[] words) => (Length, this.words) = (length, words);

    /// <summary>The number of genes.</summary>
    public int Length { get; }

    /// <summary>Gene g is bit g % 64 of word g / 64.</summary>
    internal ReadOnlySpan<ulong> Words => words;

    /// <summary>Orders states as their bit strings sort.</summary>
    internal static Comparer<NetworkState> Order { get; } = Comparer<NetworkState>.Create((a, b) =>
    {
        int w = a.Words.CommonPrefixLength(b.Words);
        if (w == a.words.Length) return 0;
        return (a.words[w] >> BitOperations.TrailingZeroCount(a.words[w] ^ b.words[w]) & 1) == 0 ? -1 : 1;
    });

    /// <summary>Whether the gene is on.</summary>
    public bool this[GeneId gene] => (uint)gene.Index < (uint)Length ? this[gene.Index] : throw new ArgumentOutOfRangeException(nameof(gene));

    internal bool this[int gene] => (words[gene >> 6] >> gene & 1) != 0;

    /// <summary>Reads one 0 or 1 a gene.</summary>
    /// <exception cref="FormatException">Another character occurs.</exception>
    public static NetworkState Parse(string bits) => bits.AsSpan().ContainsAnyExcept('0', '1')
        ? throw new FormatException("A state holds only 0 and 1.")
        : Create(bits.Length, g => bits[g] == '1');

    internal static int WordCount(int genes) => (genes + 63) >> 6;

    internal static NetworkState Zero(int length) => new(length, new ulong[WordCount(length)]);

    internal static NetworkState Create(int length, Func<int, bool> isOn)
    {
        var words = new ulong[WordCount(length)];
        for (int g = 0; g < length; g++)
            if (isOn(g)) words[g >> 6] |= 1UL << g;
        return new(length, words);
    }

    internal NetworkState Flip(params ReadOnlySpan<int> genes)
    {
        ulong[] copy = [.. words];
        foreach (int g in genes) copy[g >> 6] ^= 1UL << g;
        return new(Length, copy);
    }

    internal NetworkState And(NetworkState other) => Combine(other, (a, b) => a & b);

    internal NetworkState Or(NetworkState other) => Combine(other, (a, b) => a | b);

    internal NetworkState Xor(NetworkState other) => Combine(other, (a, b) => a ^ b);

    internal NetworkState Without(NetworkState other) => Combine(other, (a, b) => a & ~b);

    internal int CountOn() => words.Sum(BitOperations.PopCount);

    /// <summary>The positions of the genes that are on, rising.</summary>
    internal int[] GenesOn()
    {
        var genes = new List<int>();
        for (int w = 0; w < words.Length; w++)
            for (ulong left = words[w]; left != 0; left &= left - 1) genes.Add(w * 64 + BitOperations.TrailingZeroCount(left));
        return [.. genes];
    }

    /// <inheritdoc/>
    public bool Equals(NetworkState? other) => other is not null && Length == other.Length && Words.SequenceEqual(other.words);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as NetworkState);

    /// <inheritdoc/>
    public override int GetHashCode()
    {
        var hash = new HashCode();
        hash.AddBytes(MemoryMarshal.AsBytes(Words));
        return hash.ToHashCode();
    }

    /// <summary>One 0 or 1 a gene, in the network's order.</summary>
    public override string ToString() => string.Create(Length, this, static (text, state) =>
    {
        for (int g = 0; g < text.Length; g++) text[g] = state[g] ? '1' : '0';
    });

    private NetworkState Combine(NetworkState other, Func<ulong, ulong, ulong> combine)
    {
        var result = new ulong[words.Length];
        for (int w = 0; w < result.Length; w++) result[w] = combine(words[w], other.words[w]);
        return new(Length, result);
    }
}
