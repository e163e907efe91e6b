using PbnStac.Models;

namespace PbnStac.Dynamics;

/// <summary>How to look for attractors.</summary>
public sealed record AttractorOptions
{
    /// <summary>The most attractors to list; at least 1.</summary>
    public int MaxAttractors { get; init; } = 10_000;

    /// <summary>The random starts that measure the basins; 0 for none.</summary>
    public long Starts { get; init; } = 10_000;

    /// <summary>Only attractors that hold these values steadily are listed; null for all.</summary>
    public Pattern? Within { get; init; }

    /// <summary>Seeds the starts that measure the basins. Ids do not depend on it.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>The simulators that run in parallel.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>False leaves the oscillations of a large network to random starts, and the list unproved.</summary>
    internal bool ProvesComplete { get; init; } = true;

    /// <summary>Is told what is going on.</summary>
    internal Action<string>? Progress { get; init; }
}
