using System.Runtime.Intrinsics;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Up to 512 trials, one a lane, that can be run again and again. Each run is an independent sample of every trial.</summary>
internal sealed class LaneBatch(Player player)
{
    private readonly Lanes lanes = new(player.Arena.Network, player.Rng);
    private readonly Vector512<ulong>[] start = new Vector512<ulong>[player.Arena.Network.Size];
    private int firstRest;

    /// <param name="trials">Either all in one rest, or all in rests that are single states.</param>
    public void Load(ReadOnlySpan<Trial> trials)
    {
        firstRest = trials[0].Rest;
        NetworkState first = player.Arena.Rests[firstRest].View.Values;
        lanes.Fill(first.Words);
        Span<Vector512<ulong>> genes = lanes.Genes;
        for (int lane = 0; lane < trials.Length; lane++)
        {
            if (trials[lane].Rest != firstRest)
                foreach (int gene in first.Xor(player.Arena.Rests[trials[lane].Rest].Witness).GenesOn()) Lanes.Flip(genes, lane, gene);
            foreach (int gene in trials[lane].Flips.Genes) Lanes.Flip(genes, lane, gene);
        }
        genes.CopyTo(start);
    }

    public void Run()
    {
        start.CopyTo(lanes.Genes);
        Pattern view = player.Arena.Rests[firstRest].View;
        if (!view.IsState)
            foreach (int gene in player.StateIn(firstRest).And(view.Free).GenesOn()) lanes.Genes[gene] = Vector512<ulong>.AllBitsSet;
        lanes.Settle();
        lanes.ReadStates();
    }

    /// <summary>The rest that each of the first lanes has come to.</summary>
    public void Finish(Span<int> rests) => player.Arena.Catalog.Finish(lanes, rests, player.Cell);

    /// <summary>Where the lane stopped: a fixed point, or wherever it was when the batch was cut off.</summary>
    public ReadOnlySpan<ulong> StateOf(int lane) => lanes.StateOf(lane);
}
