using System.Runtime.CompilerServices;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Simulation.Wide;

namespace PbnStac.Control.Screens;

/// <summary>Simulates one layer of a <see cref="CellPool"/> in the wide lanes, and says where each cell then is.</summary>
internal sealed class LayerRunner
{
    private readonly WideLanes lanes;
    private readonly LaneTrapSpaces trapSpaces;
    private readonly int width;
    private readonly int[] setOfLane = new int[WideLanes.Count];
    private readonly ulong[] states, freeGenes;
    private int count;

    public LayerRunner(ScreenSetup setup, int[] readoutGenes, Rng rng)
    {
        var network = CompiledNetwork.Of(setup.Network);
        lanes = new WideLanes(network, rng);
        trapSpaces = new LaneTrapSpaces(lanes);
        Watch = new MarkerWatch(lanes, setup.Target, readoutGenes);
        width = network.WordCount;
        states = new ulong[WideLanes.Count * width];
        freeGenes = new ulong[WideLanes.Count * width];
    }

    public RuleLottery Lottery => lanes.Lottery;

    /// <summary>What was seen during the last run.</summary>
    public MarkerWatch Watch { get; }

    /// <summary>The set of each lane that was used.</summary>
    public ReadOnlySpan<int> Sets => setOfLane.AsSpan(0, count);

    public ReadOnlySpan<ulong> StateOf(int lane) => states.AsSpan(lane * width, width);

    /// <summary>The genes that may still change; all others are proved to keep their values.</summary>
    public ReadOnlySpan<ulong> FreeGenesOf(int lane) => freeGenes.AsSpan(lane * width, width);

    public void Run(CellPool cells, int layer, int[][] holds, int sweeps, CancellationToken stop)
    {
        Load(cells, layer, holds);
        Watch.Clear();
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            stop.ThrowIfCancellationRequested();
            lanes.Sweep();
            Watch.Look();
        }
        lanes.Read(states.AsSpan(0, count * width));
        trapSpaces.FindFreeGenes(freeGenes.AsSpan(0, count * width));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(CellPool cells, int layer, int[][] holds)
    {
        int used = 0;
        for (int set = 0; set < holds.Length; set++)
        {
            if (cells.CountOf(set) <= layer) continue;
            Bits.Copy(cells.StateOf(set, layer), states.AsSpan(used * width));
            setOfLane[used++] = set;
        }
        count = used;
        lanes.Load(states.AsSpan(0, used * width));
        for (int lane = 0; lane < used; lane++)
            foreach (int literal in holds[setOfLane[lane]]) lanes.Held.Set(literal >> 1, lane);
    }
}
