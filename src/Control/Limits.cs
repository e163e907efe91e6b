using System.Collections.Immutable;
using PbnStac.Models;

namespace PbnStac.Control;

/// <summary>What a strategy may do.</summary>
public sealed record Limits
{
    /// <summary>The largest allowed <see cref="MaxFlips"/>.</summary>
    public const int MostFlips = 10;

    internal const int DefaultMaxSteps = 100, MostSteps = 10_000;

    /// <summary>What each step does to its genes.</summary>
    public PerturbationKind Perturbation { get; init; }

    /// <summary>The most interventions in a run, from 1 to 10,000. A run that has not arrived by then has failed.</summary>
    public int MaxSteps { get; init; } = DefaultMaxSteps;

    /// <summary>A gene that this pattern fixes may be given only that value; null lets every gene be given any.</summary>
    public Pattern? OnlyValues { get; init; }

    /// <summary>The most genes flipped or held in one intervention.</summary>
    public int MaxFlips { get; init; } = 3;

    /// <summary>Genes that are never flipped.</summary>
    public ImmutableArray<GeneId> Forbidden { get; init; } = [];

    /// <summary>The cost of setting each of the network's components. When given, the expected cost is minimised instead of the length.</summary>
    public ImmutableArray<double> Costs { get; init; } = [];

    /// <summary>The cell must not rest in an attractor that steadily holds the values of one of these, or has it as one of its states.</summary>
    public ImmutableArray<Pattern> Avoid { get; init; } = [];

    /// <summary>The same limits with a cost for each Boolean gene, as the search uses them.</summary>
    internal Limits ForEachLevel(BooleanNetwork network) => network.IsMultiValued && Costs.Length == network.Components.Length
        ? this with { Costs = [.. network.Components.SelectMany(gene => Enumerable.Repeat(Costs[gene.Index], gene.MaxLevel))] }
        : this;

    internal bool IsSameAs(Limits other) => MaxFlips == other.MaxFlips && Forbidden.ToHashSet().SetEquals(other.Forbidden)
        && Costs.SequenceEqual(other.Costs) && Avoid.ToHashSet().SetEquals(other.Avoid)
        && Perturbation == other.Perturbation && MaxSteps == other.MaxSteps && OnlyValues == other.OnlyValues;
}
