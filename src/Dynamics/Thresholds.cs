namespace PbnStac.Dynamics;

/// <summary>The sizes at which one exact method hands over to the next, and the last to an estimate.</summary>
/// <remarks>Each network has its own, so that tests can send small networks the way of large ones.</remarks>
internal sealed record Thresholds
{
    /// <summary>Oscillations of up to this many states are enumerated. Decision diagrams are slower below it, and far faster above.</summary>
    public int MostStatesEnumerated { get; init; } = 4096;

    /// <summary>Up to this many states the stationary distribution is computed, which takes up to cubic time.</summary>
    public int MostStatesSolved { get; init; } = 4096;

    /// <summary>Up to this many free genes every state can be visited, so nothing is estimated. Each gene doubles the cost.</summary>
    public int MostGenesEnumerated { get; init; } = 22;

    /// <summary>The steps on decision diagrams for one oscillation: more proves larger ones, and wastes more on hopeless ones.</summary>
    public long StepsPerOscillation { get; init; } = 20_000_000;

    /// <summary>After this many steps on a network's oscillations, each further one gets only <see cref="StepsWhenSpent"/>.</summary>
    public long StepsInAll { get; init; } = 60_000_000;

    public long StepsWhenSpent { get; init; } = 100_000;

    /// <summary>The steps on decision diagrams for one set of held genes, and for all sets of a question together.</summary>
    public long StepsPerHeldSet { get; init; } = 10_000_000;

    public long StepsForAllHeldSets { get; init; } = 150_000_000;

    /// <summary>The candidate states followed to prove a set of held genes, before decision diagrams take over.</summary>
    public int MostCandidatesPerHeldSet { get; init; } = 1000;

    /// <summary>The candidate states followed to prove a list of attractors complete, beyond one for each attractor.</summary>
    public int MostCandidates { get; init; } = 20_000;
}
