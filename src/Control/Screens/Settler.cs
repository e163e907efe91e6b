using System.Runtime.CompilerServices;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Simulation.Wide;
using PbnStac.Models;

namespace PbnStac.Control.Screens;

/// <summary>Runs cells until their fate is known, and counts the fates. Not thread-safe.</summary>
/// <remarks>
/// After each stage, a cell is done if its fate is proved and its trap space fixes the readouts. The others are packed
/// closer and go on, until <see cref="Patience"/> takes them to oscillate. They are then judged by what the last stage showed,
/// and the interval allows for that to be wrong.
/// </remarks>
internal sealed class Settler
{
    private readonly ScreenSetup setup;
    private readonly LayerRunner runner;
    private readonly Patience patience;
    private readonly CellPool spare;
    private readonly int[] readoutGenes;
    private readonly ulong[] markerMask, markerValues, readoutMask;
    private readonly double[] levels;

    public Settler(ScreenSetup setup, Rng rng)
    {
        this.setup = setup;
        var network = CompiledNetwork.Of(setup.Network);
        var inReadouts = NetworkState.Create(network.Size, gene => setup.Readouts.Any(weights => weights[gene] != 0));
        readoutGenes = inReadouts.GenesOn();
        readoutMask = [.. inReadouts.Words];
        markerMask = [.. network.AllGenes.Without(setup.Target.Free).Words];
        markerValues = [.. setup.Target.Values.Words];
        levels = new double[readoutGenes.Length];
        runner = new LayerRunner(setup, readoutGenes, rng);
        patience = new Patience(runner.Lottery.DrawsPerFullSweep);
        spare = new CellPool(network.WordCount);
    }

    /// <param name="cells">They are used up.</param>
    /// <param name="holds">The genes that each set holds meanwhile.</param>
    /// <param name="tallies">Get the fates, by set.</param>
    /// <param name="restInto">If given, no fate is judged: each cell is run into an attractor and put here.</param>
    /// <param name="stop">Ends the work with an exception.</param>
    public void Settle(CellPool cells, int[][] holds, FateTally[] tallies, CellPool? restInto, CancellationToken stop)
    {
        int cellsEach = cells.Depth;
        long spent = 0;
        CellPool next = spare;
        List<int> open = [.. Enumerable.Range(0, holds.Length).Where(set => cells.CountOf(set) > 0)];
        for (int sweeps = Patience.FirstStage; open.Count > 0; sweeps *= Patience.Growth)
        {
            next.Reset(holds.Length, cellsEach);
            var stage = new Stage(next, restInto, tallies, new FateTally[holds.Length], new bool[holds.Length]);
            foreach (int set in open) stage.Seeming[set] = FateTally.Empty(setup.Readouts.Length);
            RunStage(cells, [.. open], holds, sweeps, stage, stop);
            spent += (long)cells.Depth * sweeps;
            foreach (int set in open) EndWatchIfDue(set, stage, sweeps, isLast: patience.IsExhausted(spent, cellsEach));
            open.RemoveAll(set => stage.Undecided.CountOf(set) == 0);
            (cells, next) = (next, cells);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunStage(CellPool cells, Span<int> sets, int[][] holds, int sweeps, Stage stage, CancellationToken stop)
    {
        for (int layer = 0; !sets.IsEmpty; layer++)
        {
            for (int first = 0; first < sets.Length; first += WideLanes.Count)
            {
                ReadOnlySpan<int> batch = sets.Slice(first, Math.Min(WideLanes.Count, sets.Length - first));
                runner.Run(cells, layer, batch, holds, sweeps, stop);
                Sort(cells, layer, batch, stage);
            }
            int deeper = 0;
            foreach (int set in sets)
                if (cells.CountOf(set) > layer + 1) sets[deeper++] = set;
            sets = sets[..deeper];
        }
    }

    /// <summary>Counts the cells of the batch that are done, and keeps the others with the fate that they seem to have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sort(CellPool cells, int layer, ReadOnlySpan<int> sets, Stage stage)
    {
        for (int lane = 0; lane < sets.Length; lane++)
        {
            int set = sets[lane];
            ReadOnlySpan<ulong> state = runner.StateOf(lane), free = runner.FreeGenesOf(lane);
            ulong wrongMarkers = 0, freeMarkers = 0, freeReadouts = 0;
            for (int w = 0; w < state.Length; w++)
            {
                wrongMarkers |= (state[w] ^ markerValues[w]) & markerMask[w] & ~free[w];
                freeMarkers |= free[w] & markerMask[w];
                freeReadouts |= free[w] & readoutMask[w];
            }
            bool fails = wrongMarkers != 0 | runner.IsRefuted(lane), isDecided = fails | freeMarkers == 0;
            int freeCount = Bits.Count(free);
            bool isDone = stage.RestInto is null ? isDecided & freeReadouts == 0 : freeCount == 0;
            stage.HasProgressed[set] |= freeCount < cells.FreeGenesOf(set, layer);

            if (!isDone) Bits.Copy(state, stage.Undecided.Add(set, freeCount));
            else if (stage.RestInto is { } rested) Bits.Copy(state, rested.Add(set, free: int.MaxValue));
            if (stage.RestInto is not null) continue;

            FateTally tally = isDone ? stage.Tallies[set] : stage.Seeming[set];
            bool succeeds = isDecided ? !fails : runner.Watch.WasSteady(lane);
            tally.Cells++;
            tally.Successes += succeeds ? 1 : 0;
            if (!isDecided && succeeds) tally.DoubtfulSuccesses++;
            if (!isDecided && !succeeds) tally.DoubtfulFailures++;
            if (readoutGenes.Length > 0) AddReadouts(tally, lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddReadouts(FateTally tally, int lane)
    {
        for (int place = 0; place < readoutGenes.Length; place++)
        {
            int gene = readoutGenes[place];
            levels[place] = Bits.Get(runner.FreeGenesOf(lane), gene)
                ? runner.Watch.ShareOn(place, lane)
                : Bits.Get(runner.StateOf(lane), gene) ? 1 : 0;
        }
        for (int readout = 0; readout < setup.Readouts.Length; readout++)
        {
            double value = 0;
            for (int place = 0; place < readoutGenes.Length; place++) value += setup.Readouts[readout][readoutGenes[place]] * levels[place];
            tally.AddReadout(readout, value);
        }
    }

    private void EndWatchIfDue(int set, Stage stage, int sweeps, bool isLast)
    {
        int moving = stage.Undecided.CountOf(set);
        FateTally seeming = stage.Seeming[set];
        bool isQuiet = !stage.HasProgressed[set];
        if (moving == 0 || !(isLast || (isQuiet && patience.IsLongEnough(sweeps, seeming)))) return;

        bool hasSettled = isQuiet && !runner.Lottery.HasRareRules;
        if (hasSettled) seeming.Oscillating = seeming.Cells;
        else seeming.Unsettled = moving;
        if (stage.RestInto is { } rested)
        {
            for (int layer = 0; layer < moving; layer++) Bits.Copy(stage.Undecided.StateOf(set, layer), rested.Add(set, free: int.MaxValue));
            seeming.DoubtfulSuccesses = seeming.DoubtfulFailures = hasSettled ? 0 : moving;
        }
        stage.Tallies[set].Add(seeming);
        stage.Undecided.Drop(set);
    }

    /// <param name="Undecided">The cells that go on.</param>
    /// <param name="RestInto">As in <see cref="Settle"/>.</param>
    /// <param name="Tallies">The fates that are known, by set.</param>
    /// <param name="Seeming">The fates of the undecided, should this stage be their last.</param>
    /// <param name="HasProgressed">Whether some cell of the set got into a smaller trap space.</param>
    private sealed record Stage(CellPool Undecided, CellPool? RestInto, FateTally[] Tallies, FateTally[] Seeming, bool[] HasProgressed);
}
