using System.Collections.Immutable;
using PbnStac.Models;

namespace PbnStac.Control;

/// <summary>What a strategy may do.</summary>
public sealed record Limits
{
    /// <summary>The largest allowed <see cref="MaxFlips"/>.</summary>
    public const int MostFlips = 10;

    /// <summary>The most genes flipped in one intervention.</summary>
    public int MaxFlips { get; init; } = 3;

    /// <summary>Genes that are never flipped.</summary>
    public ImmutableArray<GeneId> Forbidden { get; init; } = [];

    /// <summary>The cost of flipping each gene, in the network's order. When given, the expected cost is minimised instead of the length.</summary>
    public ImmutableArray<double> Costs { get; init; } = [];

    /// <summary>The cell must not rest in an attractor that steadily holds the values of one of these.</summary>
    public ImmutableArray<Pattern> Avoid { get; init; } = [];

    internal bool IsSameAs(Limits other) => MaxFlips == other.MaxFlips && Forbidden.ToHashSet().SetEquals(other.Forbidden)
        && Costs.SequenceEqual(other.Costs) && Avoid.ToHashSet().SetEquals(other.Avoid);
}
