using PbnStac.Dynamics.Simulation;

namespace PbnStac.Control.Holds;

/// <summary>Looks for the sets with the best chance, where none is guaranteed: a beam search that screens a different set in each lane.</summary>
internal sealed class NearestSets(HoldQuestion question, HoldChoices choices, Rng rng, CancellationToken stop)
{
    // A wider beam and more cells miss fewer good sets; the time grows with their product.
    private const int BeamWidth = 12, CellsScreened = 64;

    // The best few of each size are compared in runs of single cells, and the winners measured afresh so that luck does not flatter them.
    private const int ContendersPerSize = 6, RunsToCompare = 500, RunsToMeasure = 5000, MostShown = 5;

    // Cells that oscillate take long, so a set gets fewer runs once they have made this many changes of state.
    private const long JumpsToCompare = 300_000, JumpsToMeasure = 8_000_000;

    // Markers are read this many times, a few updates a gene apart, so that few oscillations pass for steady.
    private const int Readings = 3, UpdatesBetweenReadings = 4;

    private readonly Lanes lanes = new(question.Network, rng);

    /// <summary>Up to five sets that ever arrive, best first. None has a subset that does about as well.</summary>
    /// <remarks>Where the work is stopped, those that were measured until then.</remarks>
    public List<(int[] Set, Chance Chance)> Find(int mostGenes)
    {
        var simulator = new HoldSimulator(question, rng, stop);
        var measured = new List<(int[] Set, Chance Chance)>();
        try
        {
            var compared = Contenders(mostGenes)
                .ConvertAll(set => (Set: set, Chance: simulator.ChanceOf(choices.PatternOf(set), RunsToCompare, JumpsToCompare)));
            bool IsWorthIt(int[] set, Chance chance) => chance.Estimate > 0 && !compared.Exists(other =>
                other.Set.Length < set.Length && !other.Set.Except(set).Any() && other.Chance.High >= chance.Estimate && other.Chance.Estimate > 0);
            var winners = compared.Where(entry => IsWorthIt(entry.Set, entry.Chance)).OrderByDescending(entry => entry.Chance.Estimate);
            foreach (var (set, _) in winners.Take(MostShown))
                measured.Add((set, simulator.ChanceOf(choices.PatternOf(set), RunsToMeasure, JumpsToMeasure)));
        }
        catch (OperationCanceledException)
        {
            // What was measured still stands.
        }
        return [.. measured.OrderByDescending(entry => entry.Chance.Estimate).ThenBy(entry => entry.Set.Length)];
    }

    private List<int[]> Contenders(int mostGenes)
    {
        List<int[]> contenders = [[]];
        int[][] beam = [[]];
        for (int size = 1; size <= mostGenes; size++)
        {
            IEnumerable<int[]?> larger = beam.SelectMany(set => Enumerable.Range(0, choices.Count).Select(hold => choices.With(set, hold)));
            int[][] sets = [.. larger.OfType<int[]>().DistinctBy(set => string.Join(',', set))];
            var scores = sets.Chunk(Lanes.Count).SelectMany(Screen);
            beam = [.. sets.Zip(scores).OrderByDescending(entry => entry.Second).Take(BeamWidth).Select(entry => entry.First)];
            contenders.AddRange(beam.Take(ContendersPerSize));
        }

        // With their subsets, so that a hold that adds nothing is seen to.
        IEnumerable<int[]> smaller = contenders.SelectMany(set => set.Select(dropped => Array.FindAll(set, hold => hold != dropped)));
        return [.. contenders.Concat(smaller).DistinctBy(set => string.Join(',', set))];
    }

    /// <summary>For each set the cells that arrived, and to break ties how few markers were missed in all.</summary>
    private (int Arrived, int Closeness)[] Screen(int[][] sets)
    {
        var scores = new (int Arrived, int Closeness)[sets.Length];
        for (int cell = 0; cell < CellsScreened; cell++)
        {
            stop.ThrowIfCancellationRequested();
            Treat(sets);
            foreach (var (lane, missed) in MarkersMissed(sets.Length).Index())
                scores[lane] = (scores[lane].Arrived + (missed == 0 ? 1 : 0), scores[lane].Closeness - missed);
        }
        return scores;
    }

    private void Treat(int[][] sets)
    {
        lanes.Release();
        lanes.Fill(rng.Pick(question.Sources).Draw(rng, question.Network.Source).Words);
        foreach (var (lane, set) in sets.Index())
            foreach (var (gene, on) in set.SelectMany(choices.ValuesOf)) lanes.Hold(lane, gene, on);
        if (question.IsTemporary) lanes.Settle();
        if (question.Kind != PerturbationKind.Permanent) lanes.Release();
        lanes.Settle();
    }

    private int[] MarkersMissed(int count)
    {
        var missed = new int[count];
        ReadOnlySpan<ulong> wanted = question.Target.Values.Words, free = question.Target.Free.Words;
        for (int reading = 0; reading < Readings; reading++)
        {
            lanes.ReadStates();
            for (int lane = 0; lane < count; lane++)
                for (int w = 0; w < wanted.Length; w++) missed[lane] += (int)ulong.PopCount((lanes.StateOf(lane)[w] ^ wanted[w]) & ~free[w]);
            lanes.Settle((long)UpdatesBetweenReadings * question.Network.Size);
        }
        return missed;
    }
}
