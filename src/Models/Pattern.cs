using System.Numerics;

namespace PbnStac.Models;

/// <summary>A subspace of states: each gene is held at 0, held at 1, or free (<c>*</c>).</summary>
public sealed record Pattern
{
    internal Pattern(NetworkState values, NetworkState free) => (Values, Free) = (values.Without(free), free);

    /// <summary>The number of genes.</summary>
    public int Length => Values.Length;

    /// <summary>The held values; free genes read 0.</summary>
    internal NetworkState Values { get; }

    /// <summary>On for each free gene.</summary>
    internal NetworkState Free { get; }

    internal bool IsState => !Free.Words.ContainsAnyExcept(0UL);

    /// <summary>The gene's value, or null where it is free.</summary>
    public bool? this[GeneId gene] => Free[gene] ? null : Values[gene];

    internal bool? this[int gene] => Free[gene] ? null : Values[gene];

    /// <summary>Reads one 0, 1 or * a gene.</summary>
    /// <exception cref="FormatException">Another character occurs.</exception>
    public static Pattern Parse(string text) => text.AsSpan().ContainsAnyExcept('0', '1', '*')
        ? throw new FormatException("A pattern holds only 0, 1 and *.")
        : Create(text.Length, g => text[g] == '*' ? null : text[g] == '1');

    internal static Pattern Create(int length, Func<int, bool?> valueOf) =>
        new(NetworkState.Create(length, g => valueOf(g) == true), NetworkState.Create(length, g => valueOf(g) is null));

    internal static Pattern Of(NetworkState state) => new(state, NetworkState.Zero(state.Length));

    internal static Pattern Any(int length) => Create(length, _ => null);

    /// <summary>Whether the state has every held value.</summary>
    public bool Contains(NetworkState state) => Contains(state.Words);

    /// <summary>Whether <paramref name="other"/> holds every value that this pattern holds.</summary>
    public bool Contains(Pattern other) => Mismatches(other) == 0;

    internal bool Contains(ReadOnlySpan<ulong> state)
    {
        ReadOnlySpan<ulong> values = Values.Words, free = Free.Words;
        for (int w = 0; w < values.Length; w++)
            if ((state[w] & ~free[w]) != values[w]) return false;
        return true;
    }

    /// <summary>How many of this pattern's held genes are free, or held at the other value, in <paramref name="other"/>.</summary>
    internal int Mismatches(Pattern other)
    {
        int count = 0;
        for (int w = 0; w < Values.Words.Length; w++)
            count += BitOperations.PopCount(((Values.Words[w] ^ other.Values.Words[w]) | other.Free.Words[w]) & ~Free.Words[w]);
        return count;
    }

    /// <summary>The states in both patterns, or null when there are none.</summary>
    internal Pattern? Intersect(Pattern other) => Values.Xor(other.Values).Without(Free.Or(other.Free)).CountOn() > 0
        ? null
        : new(Values.Or(other.Values), Free.And(other.Free));

    /// <summary>The positions of the held genes, rising.</summary>
    internal int[] HeldGenes() => [.. Enumerable.Range(0, Length).Where(g => !Free[g])];

    /// <summary>One 0, 1 or * a gene, in the network's order.</summary>
    public override string ToString() => string.Create(Length, this, static (text, pattern) =>
    {
        for (int g = 0; g < text.Length; g++) text[g] = pattern.Free[g] ? '*' : pattern.Values[g] ? '1' : '0';
    });
}
