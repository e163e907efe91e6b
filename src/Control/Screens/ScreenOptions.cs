using System.Collections.Immutable;

namespace PbnStac.Control.Screens;

/// <summary>What to try in a screen, and what to measure.</summary>
public sealed record ScreenOptions
{
    /// <summary>The largest allowed <see cref="Cells"/>.</summary>
    public const int MostCells = 100_000_000;

    /// <summary>The kind of perturbation, the most genes in a set, the genes and values that may be used, and their costs.</summary>
    /// <remarks>By default up to two genes are held for good. Nothing may be avoided. Costs only order the sets that do equally well.</remarks>
    public Limits Limits { get; init; } = new() { Perturbation = PerturbationKind.Permanent, MaxFlips = 2 };

    /// <summary>The cells on which each set is tried.</summary>
    public int Cells { get; init; } = 1000;

    /// <summary>Genes, or sums such as <c>Prosurvival-Antisurvival</c>, whose long-run means are measured too.</summary>
    public ImmutableArray<string> Readouts { get; init; } = [];

    /// <summary>A readout that ranks the sets and gives their synergy, lowest first, in place of the share that reaches the target.</summary>
    public string? Minimize { get; init; }

    /// <summary>The same, highest first.</summary>
    public string? Maximize { get; init; }

    /// <summary>The time after which the sets done so far are given; null for no limit.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The same seed gives the same screen, whatever the threads.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>The simulators that run in parallel.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Is told what is going on, and what share of the work is done.</summary>
    internal Action<string, double?>? Progress { get; init; }

    /// <summary>Gives the workers; null for this machine's threads.</summary>
    internal Func<ScreenSetup, IScreenWorkers>? Workers { get; init; }

    /// <summary>More rows than this go to a temporary file.</summary>
    internal int RowsInMemory { get; init; } = 100_000;
}
