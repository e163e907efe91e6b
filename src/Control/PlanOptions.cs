namespace PbnStac.Control;

/// <summary>How to look for a protocol.</summary>
public sealed record PlanOptions
{
    // The fresh runs of all sources together, and the limits for one. More runs narrow the intervals.
    private const int RunsInAll = 100_000, FewestRuns = 400, MostRuns = 10_000;

    /// <summary>What the protocol may do.</summary>
    public Limits Limits { get; init; } = new();

    /// <summary>Whether every cell gets the same steps, with nothing to measure. One schedule then serves all the sources.</summary>
    public bool Schedule { get; init; }

    /// <summary>The most alternatives for each source, up to 3. They are sought only when there are at most four sources.</summary>
    public int Alternatives { get; init; } = 3;

    /// <summary>The fresh runs behind each chance of success; null for 10,000, or fewer where there are many sources.</summary>
    public int? Runs { get; init; }

    /// <summary>The same seed and threads give the same plans, unless a time limit cuts the search short.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>The simulators that run in parallel.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// The time after which the best so far is given. Without it or a cancellation token, the search ends after 45 s, or later for many sources.
    /// </summary>
    public TimeSpan? TimeLimit { get; init; }

    internal bool HasDefaultTimeLimit { get; init; } = true;

    /// <summary>Is told, now and then, what is going on.</summary>
    internal Action<string>? Progress { get; init; }

    /// <summary>A network that was trained on the same model, to guide the search.</summary>
    internal Policies.PolicyNetwork? Guide { get; init; }

    /// <summary>Whether a source without a protocol is worth seconds of work on a proof that it has none.</summary>
    internal bool SeeksProofOfImpossibility { get; init; } = true;

    internal TimeSpan TimeForAlternatives { get; init; } = TimeSpan.FromSeconds(6);

    internal int RunsFor(int sources) => Runs ?? Math.Clamp(RunsInAll / sources, FewestRuns, MostRuns);
}
