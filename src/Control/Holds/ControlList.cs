using System.Collections.Immutable;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>A gene kept at one level: 0 for off and 1 for on, or any level of a multi-valued gene.</summary>
/// <param name="Gene">The gene.</param>
/// <param name="Level">The level.</param>
public sealed record Hold(Component Gene, int Level)
{
    /// <summary>As a marker, such as <c>GATA1=1</c>.</summary>
    public override string ToString() => $"{Gene.Name}={Level}";
}

/// <summary>Genes that are held together, and how well that works.</summary>
public sealed class ControlSet
{
    internal ControlSet() { }

    /// <summary>In the model's order. None means that the cell needs no treatment.</summary>
    public ImmutableArray<Hold> Holds { get; internal init; }

    /// <summary>True only where it is proved that no order of updates and no choice of rules misses the target.</summary>
    public bool IsGuaranteed { get; internal init; }

    /// <summary>Exactly 1, from no runs, where it is guaranteed.</summary>
    public Chance Success { get; internal init; } = new(1, 1, 1, Runs: 0);

    /// <summary>The sum of its genes' costs, which are 1 unless given.</summary>
    public double Cost { get; internal init; }

    /// <summary>The same as values of Boolean genes.</summary>
    internal Pattern Held { get; init; } = null!;

    /// <summary>As markers, such as <c>GATA1=1,PU1=0</c>.</summary>
    public override string ToString() => string.Join(',', Holds);
}

/// <summary>The ways of reaching a target by holding genes.</summary>
public sealed class ControlList
{
    internal ControlList() { }

    /// <summary>The minimal sets that always work, proved or estimated: smallest first, or cheapest first where there are costs.</summary>
    public ImmutableArray<ControlSet> Sets { get; internal init; }

    /// <summary>True only where it is proved that these are all the minimal guaranteed sets of up to <see cref="GenesSearched"/> genes.</summary>
    public bool IsComplete { get; internal init; }

    /// <summary>Whether time ran out, or there are more sets than the list may hold.</summary>
    public bool IsCutShort { get; internal init; }

    /// <summary>The largest size that was searched to its end; -1 for none.</summary>
    public int GenesSearched { get; internal init; }

    /// <summary>Where no set always works: those with the best chances that were found, best first.</summary>
    public ImmutableArray<ControlSet> Nearest { get; internal init; } = [];

    internal HoldQuestion Question { get; init; } = null!;
}
