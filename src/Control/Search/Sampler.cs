using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;

namespace PbnStac.Control.Search;

/// <summary>Measures where interventions lead, by the cheapest means that is sound.</summary>
internal sealed class Sampler(Player player, LaneBatch batch)
{
    // With fewer trials than this, a batch of lanes costs more than single trajectories.
    private const int FewestInLanes = 24;

    private readonly Lazy<ExactOutcomes?> exact = new(() => ExactOutcomes.For(player.Arena));
    private readonly List<int> met = [];
    private int[] counts = [];
    private int[] ends = [];

    private Catalog Catalog => player.Arena.Catalog;

    /// <param name="trials">What to measure.</param>
    /// <param name="samples">The independent runs of each.</param>
    /// <param name="isScreening">
    /// Allows lanes where there are pseudo-attractor states. Lanes run past the first such state, which gives the right
    /// attractor but not quite the right state in it.
    /// </param>
    /// <param name="stop">Ends the work early, with only some of the trials measured.</param>
    public List<Move> Measure(IReadOnlyList<Trial> trials, int samples, bool isScreening, CancellationToken stop)
    {
        if (exact.Value is { } solved) return [.. trials.Select(solved.Measure)];
        var moves = new List<Move>(trials.Count);
        foreach (var group in trials.GroupBy(trial => Catalog.Rests[trial.Rest].View.IsState ? -1 : trial.Rest))
        {
            foreach (Trial[] chunk in group.Chunk(Lanes.Count).TakeWhile(_ => !stop.IsCancellationRequested))
            {
                if (chunk.Length >= FewestInLanes && (isScreening || !Catalog.HasPseudoStates)) InLanes(chunk, samples, moves, stop);
                else moves.AddRange(chunk.TakeWhile(_ => !stop.IsCancellationRequested).Select(trial => OneByOne(trial, samples)));
            }
        }
        return moves;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InLanes(Trial[] trials, int samples, List<Move> moves, CancellationToken stop)
    {
        // The odd row length keeps the lanes' rows out of each other's cache sets.
        int row = samples + 17;
        if (ends.Length < trials.Length * row) ends = new int[trials.Length * row];
        Catalog catalog = Catalog;
        batch.Load(trials);
        for (int sample = 0; sample < samples; sample++)
        {
            if (stop.IsCancellationRequested) return;
            batch.Run();
            for (int lane = 0; lane < trials.Length; lane++) ends[lane * row + sample] = catalog.Finish(batch.StateOf(lane), player.Cell);
        }
        for (int lane = 0; lane < trials.Length; lane++) moves.Add(Tally(trials[lane], ends.AsSpan(lane * row, samples)));
    }

    private Move OneByOne(Trial trial, int samples)
    {
        if (ends.Length < samples) ends = new int[samples];
        for (int sample = 0; sample < samples; sample++) ends[sample] = player.Apply(trial.Rest, trial.Flips);
        return Tally(trial, ends.AsSpan(0, samples));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Move Tally(Trial trial, ReadOnlySpan<int> rests)
    {
        if (!rests.ContainsAnyExcept(rests[0])) return new(trial.Rest, trial.Flips, rests.Length, [new Outcome(rests[0], 1)]);
        if (counts.Length <= Catalog.Rests.Count) counts = new int[2 * Catalog.Rests.Count + 1];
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
        return new(trial.Rest, trial.Flips, rests.Length, outcomes);
    }
}
