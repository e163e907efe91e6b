using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>The numbers of the paper's pseudo-attractor states identification procedure. Steps count idle updates too.</summary>
internal sealed record PasipSettings
{
    /// <summary>Step I: the random states to start from.</summary>
    public int Starts { get; init; } = 100;

    /// <summary>Step I: the steps discarded before counting.</summary>
    public int BurnIn { get; init; } = 200;

    /// <summary>Step I: the steps counted.</summary>
    public int Window { get; init; } = 1000;

    /// <summary>Step I lists a state with at least this share of the visits.</summary>
    public double WindowShare { get; init; } = 0.05;

    /// <summary>Step II-1 lists a state that has not changed for this many steps.</summary>
    public int Stuck { get; init; } = 1000;

    /// <summary>Step II-2: the steps remembered.</summary>
    public int History { get; init; } = 10_000;

    /// <summary>Step II-2 lists a state with more than this share of the visits.</summary>
    public double HistoryShare { get; init; } = 0.15;

    /// <summary>The histories after which a run is abandoned. The paper has no such bound, and so may never end.</summary>
    public int MostHistories { get; init; } = 20;
}

internal enum PasipStep { Survey, Stuck, History }

/// <summary>The most visited states of one stretch of simulation, most visited first.</summary>
internal sealed record VisitCounts(PasipStep Step, int Steps, NetworkState[] States, int[] Visits)
{
    /// <summary>The states that the paper's thresholds list.</summary>
    public IEnumerable<NetworkState> Listed(PasipSettings settings) => States.Where((_, i) => Step switch
    {
        PasipStep.Survey => Visits[i] >= settings.WindowShare * Steps,
        PasipStep.History => Visits[i] > settings.HistoryShare * Steps,
        _ => true,
    });
}

/// <summary>Counts visits for PASIP. Deciding what they mean is left to the registry.</summary>
internal sealed class Pasip(Trajectory cell, int genes, PasipSettings settings)
{
    /// <summary>Step I, from the cell's present state.</summary>
    public VisitCounts Survey()
    {
        for (int step = 0; step < settings.BurnIn; step++) cell.Step();
        var tally = new Tally(genes);
        for (int step = 0; step < settings.Window; step++) tally.Add(cell.Step() || step == 0, cell.Words);
        return tally.Summary(PasipStep.Survey, settings.WindowShare);
    }

    /// <summary>Step II: runs until the cell is in a listed state (null), or II-1 or II-2 has something to report.</summary>
    public VisitCounts? Watch(StateSet listed)
    {
        if (listed.IndexOf(cell.Words) >= 0) return null;
        var tally = new Tally(genes);
        for (int step = 0, unchanged = 0; step < settings.History; step++)
        {
            bool changed = cell.Step();
            if (changed && listed.IndexOf(cell.Words) >= 0) return null;
            unchanged = changed ? 0 : unchanged + 1;
            if (unchanged >= settings.Stuck) return new(PasipStep.Stuck, unchanged, [cell.State], [unchanged]);
            tally.Add(changed || step == 0, cell.Words);
        }
        return tally.Summary(PasipStep.History, settings.HistoryShare);
    }

    private sealed class Tally(int genes)
    {
        private readonly StateSet states = new(genes);
        private readonly List<int> visits = [];
        private int current;

        public void Add(bool moved, ReadOnlySpan<ulong> state)
        {
            if (moved) current = states.Add(state);
            if (current == visits.Count) visits.Add(0);
            visits[current]++;
        }

        // No more than 1 / share states can reach the share, so the rest need not travel.
        public VisitCounts Summary(PasipStep step, double share)
        {
            int[] top = [.. Enumerable.Range(0, visits.Count).OrderByDescending(i => visits[i]).Take((int)Math.Ceiling(1 / share))];
            return new(step, visits.Sum(), [.. top.Select(states.StateAt)], [.. top.Select(i => visits[i])]);
        }
    }
}
