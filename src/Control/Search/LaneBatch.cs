using System.Runtime.Intrinsics;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Up to 512 trials, one a lane, that can be run again and again. Each run is an independent sample of every trial.</summary>
internal sealed class LaneBatch(CellSimulator simulator)
{
    // A brief run makes this many updates a gene, and then some more to see which lanes still move. Longer runs see through longer transients.
    private const int BriefUpdatesPerGene = 12, FurtherUpdatesPerGene = 3, LeastUpdates = 100;

    // Beside its updates, a run costs as much as this many for each gene and for the batch.
    private const int OverheadPerGene = 4, OverheadPerBatch = 3000;

    private readonly ulong[] earlier = new ulong[Lanes.Count * simulator.Mdp.Network.WordCount];
    private readonly Lanes lanes = new(simulator.Mdp.Network, simulator.Rng);
    private readonly Vector512<ulong>[] start = new Vector512<ulong>[simulator.Mdp.Network.Size];
    private int firstRest;
    private bool isSettled;

    /// <summary>The work of the brief runs so far, in updates. Unlike a clock, it reads the same whenever a search is repeated.</summary>
    public long Work { get; private set; }

    /// <param name="trials">Either all in one rest, or all in rests that are single states.</param>
    public void Load(ReadOnlySpan<Trial> trials)
    {
        firstRest = trials[0].From;
        NetworkState first = simulator.Mdp.RestingStates[firstRest].View.Values;
        lanes.Fill(first.Words);
        Span<Vector512<ulong>> genes = lanes.Genes;
        for (int lane = 0; lane < trials.Length; lane++)
        {
            if (trials[lane].From != firstRest)
                foreach (int gene in first.Xor(simulator.Mdp.RestingStates[trials[lane].From].Witness).GenesOn()) Lanes.Flip(genes, lane, gene);
            foreach (int gene in trials[lane].Flips.Genes) Lanes.Flip(genes, lane, gene);
        }
        genes.CopyTo(start);
    }

    public void Run()
    {
        Restart();
        lanes.Settle();
        lanes.ReadStates();
    }

    /// <summary>A run that does not wait long for lanes that oscillate.</summary>
    public void RunBriefly()
    {
        Restart();
        int genes = start.Length;
        isSettled = lanes.Settle(LeastUpdates + BriefUpdatesPerGene * genes);
        lanes.ReadStates();
        Work += OverheadPerBatch + OverheadPerGene * genes;
        if (isSettled) return;

        lanes.States.CopyTo(earlier);
        isSettled = lanes.Settle(LeastUpdates + FurtherUpdatesPerGene * genes);
        lanes.ReadStates();
        Work += (BriefUpdatesPerGene + FurtherUpdatesPerGene) * genes;
    }

    /// <summary>Whether the lane was still changing at the end of a brief run.</summary>
    public bool IsMoving(int lane)
    {
        ReadOnlySpan<ulong> end = StateOf(lane);
        return !isSettled && !end.SequenceEqual(earlier.AsSpan(lane * end.Length, end.Length));
    }

    private void Restart()
    {
        start.CopyTo(lanes.Genes);
        Pattern view = simulator.Mdp.RestingStates[firstRest].View;
        if (!view.IsState)
            foreach (int gene in simulator.StateIn(firstRest).And(view.Free).GenesOn()) lanes.Genes[gene] = Vector512<ulong>.AllBitsSet;
    }

    /// <summary>The rest that each of the first lanes has come to.</summary>
    public void Finish(Span<int> rests) => simulator.Mdp.Catalog.Finish(lanes, rests, simulator.Cell);

    /// <summary>Where the lane stopped: a fixed point, or wherever it was when the batch was cut off.</summary>
    public ReadOnlySpan<ulong> StateOf(int lane) => lanes.StateOf(lane);
}
