namespace PbnStac.Control.Holds;

/// <summary>How to look for sets of genes to hold.</summary>
public sealed class ControlOptions
{
    internal const int DefaultMaxSets = 100_000;

    /// <summary>The time that is allowed unless another is given.</summary>
    public static TimeSpan DefaultTimeLimit { get; } = TimeSpan.FromSeconds(50);

    /// <summary>The kind of perturbation, the most genes in a set, the genes and values that may be used, and their costs.</summary>
    /// <remarks>By default up to three genes are held for good. Nothing may be avoided: put what must not happen into the target.</remarks>
    public Limits Limits { get; init; } = new() { Perturbation = PerturbationKind.Permanent };

    /// <summary>Stops at the first size that has any set.</summary>
    public bool SmallestOnly { get; init; }

    /// <summary>The most sets to list.</summary>
    public int MaxSets { get; init; } = DefaultMaxSets;

    /// <summary>The time after which the sets found so far are given; null for no limit.</summary>
    public TimeSpan? TimeLimit { get; init; } = DefaultTimeLimit;

    /// <summary>Seeds the simulation. A list that is proved complete does not depend on it.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>The simulators that list attractors in parallel, where a source or the target is named by an id or by markers.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Is told, now and then, what is going on.</summary>
    internal Action<string>? Progress { get; init; }

    internal bool Allows(Hold hold) => !hold.Gene.Genes.Any(Limits.Forbidden.Contains)
        && hold.Gene.At(hold.Level).All(value => Limits.OnlyValues?[value.Gene] != !value.On);
}
