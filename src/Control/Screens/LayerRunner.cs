using System.Runtime.CompilerServices;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Simulation.Wide;

namespace PbnStac.Control.Screens;

/// <summary>Simulates one layer of a <see cref="CellPool"/>, for as many sets as fit, in the wide lanes, and says where each cell then is.</summary>
internal sealed class LayerRunner
{
    // From this many sweeps on, it pays to find the genes that can still move first.
    private const int SweepsToSkipSteadyGenes = 64;

    private readonly WideLanes lanes;
    private readonly LaneTrapSpaces trapSpaces;
    private readonly LaneRefutation refutation;
    private readonly int width;
    private readonly ulong[] states, freeGenes;

    public LayerRunner(ScreenSetup setup, int[] readoutGenes, Rng rng)
    {
        var network = CompiledNetwork.Of(setup.Network);
        lanes = new WideLanes(network, rng);
        trapSpaces = new LaneTrapSpaces(lanes);
        refutation = new LaneRefutation(lanes, trapSpaces, setup.Target);
        Watch = new MarkerWatch(lanes, setup.Target, readoutGenes);
        width = network.WordCount;
        states = new ulong[WideLanes.Count * width];
        freeGenes = new ulong[WideLanes.Count * width];
    }

    public RuleLottery Lottery => lanes.Lottery;

    /// <summary>What was seen during the last run.</summary>
    public MarkerWatch Watch { get; }

    public ReadOnlySpan<ulong> StateOf(int lane) => states.AsSpan(lane * width, width);

    /// <summary>The genes that may still change; all others are proved to keep their values.</summary>
    public ReadOnlySpan<ulong> FreeGenesOf(int lane) => freeGenes.AsSpan(lane * width, width);

    /// <summary>Whether the cell is proved never to have the markers steady.</summary>
    public bool IsRefuted(int lane) => refutation.Refuted.Get(0, lane);

    /// <param name="cells">The pool.</param>
    /// <param name="layer">Which cell of each set.</param>
    /// <param name="sets">One for each lane.</param>
    /// <param name="holds">The held genes, by set.</param>
    /// <param name="sweeps">How long.</param>
    /// <param name="stop">Ends the work with an exception.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(CellPool cells, int layer, ReadOnlySpan<int> sets, int[][] holds, int sweeps, CancellationToken stop)
    {
        Load(cells, layer, sets, holds);
        if (sweeps >= SweepsToSkipSteadyGenes)
        {
            trapSpaces.Find();
            Lottery.Admit(trapSpaces.IsFreeInSomeLane);
        }
        Watch.Clear();
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            stop.ThrowIfCancellationRequested();
            lanes.Sweep();
            Watch.Look();
        }
        trapSpaces.Find();
        lanes.Read(states.AsSpan(0, sets.Length * width));
        trapSpaces.ReadFreeGenes(freeGenes.AsSpan(0, sets.Length * width));

        // After the first stage most cells that are left are still on their way, and the proof would be tried in vain.
        if (sweeps > Patience.FirstStage) refutation.Run();
        else refutation.Refuted.All.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(CellPool cells, int layer, ReadOnlySpan<int> sets, int[][] holds)
    {
        for (int lane = 0; lane < sets.Length; lane++) Bits.Copy(cells.StateOf(sets[lane], layer), states.AsSpan(lane * width));
        lanes.Load(states.AsSpan(0, sets.Length * width));
        LaneRows held = lanes.Held;
        for (int lane = 0; lane < sets.Length; lane++)
            foreach (int literal in holds[sets[lane]]) held.Set(literal >> 1, lane);
    }
}
