using PbnStac.Control.Problems;
using PbnStac.Models;

namespace PbnStac.Control.Search;

internal enum JobKind
{
    /// <summary>Measure given trials afresh.</summary>
    Confirm,

    /// <summary>Find where one rest can lead, by all interventions or as many as are affordable.</summary>
    Sweep,

    /// <summary>Look for a path from one rest to the goal, by beam search.</summary>
    BeamSearch,
}

/// <summary>A piece of search that any simulator can do. Rests are named by witnesses, so no numbering is shared.</summary>
/// <param name="Kind">What to do.</param>
/// <param name="Seed">Makes the job repeatable.</param>
/// <param name="RestingStates">The rests that <paramref name="Trials"/> refer to; a sweep or an exploration starts from the first.</param>
/// <param name="Trials">What to confirm; in other jobs, proposals worth trying.</param>
/// <param name="Samples">The runs for each intervention that is reported.</param>
/// <param name="Effort">For a beam search, 0 at first and more on later tries; for a sweep, the most interventions to try.</param>
internal sealed record SearchJob(JobKind Kind, ulong Seed, NetworkState[] RestingStates, Trial[] Trials, int Samples, int Effort = 0)
{
    /// <summary>The rests that a beam search keeps in each layer.</summary>
    public int Width { get; init; } = 1;

    /// <summary>Whether a beam search may take steps that have several outcomes.</summary>
    public bool AllowsGambles { get; init; }

    /// <summary>Whether a beam search may wait for a phase, and stop on its way in a large oscillation.</summary>
    public bool AllowsLastResorts { get; init; }

    /// <summary>A beam search reports only a path that costs less.</summary>
    public double CostToBeat { get; init; }

    /// <summary>Rests from which a way on is known, or which are dead ends.</summary>
    public KnownValue[] Known { get; init; } = [];
}

/// <summary>The expected cost from a rest by the best strategy so far.</summary>
internal sealed record KnownValue(NetworkState Witness, double Value);

/// <summary>The result of a <see cref="SearchJob"/>.</summary>
/// <param name="Kind">The kind of job.</param>
/// <param name="RestingStates">The rests that <paramref name="Moves"/> refer to.</param>
/// <param name="Moves">What was measured.</param>
/// <param name="Estimates">After a beam search, an estimate of the cost from each rest; 0 for none.</param>
internal sealed record SearchResult(JobKind Kind, NetworkState[] RestingStates, Measurement[] Moves, double[] Estimates)
{
    /// <summary>The simulation that a beam search took, counted so that a unit is about a millisecond.</summary>
    public double Work { get; init; }

    /// <summary>Whether a wider beam would have met nothing new.</summary>
    public bool IsExhausted { get; init; }
}
