using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Measures where interventions lead, by the cheapest means that is sound.</summary>
internal sealed class OutcomeSampler(CellSimulator simulator, LaneBatch batch)
{
    // With fewer trials than this, a batch of lanes costs more than single trajectories.
    private const int FewestInLanes = 24;

    private readonly Lazy<AbsorptionProbabilities?> exact = new(() => AbsorptionProbabilities.For(simulator.Mdp));
    private readonly List<int> met = [];
    private int[] counts = [];
    private int[] ends = [];

    /// <summary>The runs that <see cref="MeasureStep"/> has made.</summary>
    public long SingleRuns { get; private set; }

    private AttractorCatalog Catalog => simulator.Mdp.Catalog;

    /// <param name="trials">What to measure.</param>
    /// <param name="samples">The independent runs of each.</param>
    /// <param name="isScreening">
    /// Allows lanes where there are pseudo-attractor states. Lanes run past the first such state, which gives the right
    /// attractor but not quite the right state in it. It also allows leaving out interventions that change nothing.
    /// </param>
    /// <param name="stop">Ends the work early, with only some of the trials measured.</param>
    public List<Measurement> Measure(IReadOnlyList<Trial> trials, int samples, bool isScreening, CancellationToken stop)
    {
        if (exact.Value is { } solved) return [.. trials.Select(solved.Measure)];
        var moves = new List<Measurement>();
        if (simulator.Mdp.Problem.Question is not null && !isScreening)
        {
            moves.AddRange(trials.Select(Proved).OfType<Measurement>());
            trials = [.. trials.Except(moves.Select(move => new Trial(move.From, move.Flips)))];
        }
        bool lanesAreSound = isScreening || !(Catalog.HasPseudoStates || simulator.Mdp.Switches.AreHolds);
        foreach (var group in trials.GroupBy(trial => batch.HasKnownStart(trial) ? -1 : trial.From))
        {
            foreach (Trial[] chunk in group.Chunk(Lanes.Count).TakeWhile(_ => !stop.IsCancellationRequested))
            {
                if (chunk.Length >= FewestInLanes && lanesAreSound) InLanes(chunk, samples, isScreening, moves, stop);
                else moves.AddRange(chunk.TakeWhile(_ => !stop.IsCancellationRequested).Select(trial => OneByOne(trial, samples, stop)));
            }
        }
        return moves;
    }

    /// <summary>Measures one step of a path. Null as soon as a step that has to be sure is seen to have two outcomes that differ.</summary>
    public Measurement? MeasureStep(Trial trial, int samples, bool mustBeSure)
    {
        if (Proved(trial) is { } proved) return proved;
        if (ends.Length < samples) ends = new int[samples];
        for (int sample = 0; sample < samples; sample++)
        {
            ends[sample] = simulator.Apply(trial.From, trial.Flips);
            SingleRuns++;
            if (mustBeSure && !AreAlike(ends[0], ends[sample])) return null;
        }
        return Tally(trial, ends.AsSpan(0, samples));
    }

    private bool AreAlike(int a, int b)
    {
        if (a < 0 || b < 0) return false;
        Goal goal = simulator.Mdp.Problem.Question!.Goal;
        return Catalog.RestingStates[a].Owner == Catalog.RestingStates[b].Owner
            || (goal.IsMetBy(Catalog.RestingStates[a].Attractor) && goal.IsMetBy(Catalog.RestingStates[b].Attractor));
    }

    /// <summary>The move, where propagating constants proves that it ends in one fixed point.</summary>
    private Measurement? Proved(Trial trial)
    {
        Pattern view = Catalog.RestingStates[trial.From].View;
        Pattern end = StepReach.Bound(simulator.Mdp.Network, trial.Flips.ViewAt(view), simulator.Mdp.Switches.TreatmentOf(view, trial.Flips));
        return end.IsState ? new Measurement(trial.From, trial.Flips, Measurement.Exact, [new Outcome(Catalog.Locate(end.Values), 1)]) : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InLanes(Trial[] trials, int samples, bool dropsIdle, List<Measurement> moves, CancellationToken stop)
    {
        // The odd row length keeps a lane's column out of a single cache set.
        int row = trials.Length + 17;
        if (ends.Length < (row + 1) * samples) ends = new int[(row + 1) * samples];
        batch.Load(trials);
        for (int sample = 0; sample < samples; sample++)
        {
            if (stop.IsCancellationRequested) return;
            batch.Run();
            batch.Finish(ends.AsSpan(sample * row, trials.Length));
        }

        Span<int> all = ends, column = ends.AsSpan(row * samples, samples);
        for (int lane = 0; lane < trials.Length; lane++)
        {
            for (int sample = 0; sample < column.Length; sample++) column[sample] = all[sample * row + lane];
            if (!dropsIdle || column.ContainsAnyExcept(trials[lane].From)) moves.Add(Tally(trials[lane], column));
        }
    }

    private Measurement OneByOne(Trial trial, int samples, CancellationToken stop)
    {
        if (ends.Length < samples) ends = new int[samples];
        int made = 0;
        do ends[made++] = simulator.Apply(trial.From, trial.Flips);
        while (made < samples && !stop.IsCancellationRequested);
        return Tally(trial, ends.AsSpan(0, made));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Measurement Tally(Trial trial, ReadOnlySpan<int> rests)
    {
        if (!rests.ContainsAnyExcept(rests[0])) return new(trial.From, trial.Flips, rests.Length, [new Outcome(rests[0], 1)]);
        if (counts.Length <= Catalog.RestingStates.Count) counts = new int[2 * Catalog.RestingStates.Count + 1];
        met.Clear();
        foreach (int rest in rests)
            if (counts[rest + 1]++ == 0) met.Add(rest);
        var outcomes = new Outcome[met.Count];
        int next = 0;
        foreach (int rest in CollectionsMarshal.AsSpan(met))
        {
            outcomes[next++] = new Outcome(rest, counts[rest + 1] / (double)rests.Length);
            counts[rest + 1] = 0;
        }
        return new(trial.From, trial.Flips, rests.Length, outcomes);
    }
}
