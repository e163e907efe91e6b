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
    private readonly List<(int Lane, int Gene, bool On)> holds = [];

    // The oscillation that all trials meet at an arbitrary moment, if they do.
    private int? oscillation;
    private bool isSettled;

    /// <summary>The work of the brief runs so far, in updates. Unlike a clock, it reads the same whenever a search is repeated.</summary>
    public long Work { get; private set; }

    private DecisionProcess Mdp => simulator.Mdp;

    /// <summary>Whether the trial begins in one known state.</summary>
    public bool HasKnownStart(Trial trial) => trial.Flips.Moment is not null || Mdp.RestingStates[trial.From].View.IsState;

    /// <param name="trials">Either all with a known start, or all at an arbitrary moment of one oscillation.</param>
    public void Load(ReadOnlySpan<Trial> trials)
    {
        oscillation = HasKnownStart(trials[0]) ? null : trials[0].From;
        holds.Clear();
        NetworkState first = StartOf(trials[0]);
        lanes.Fill(first.Words);
        Span<Vector512<ulong>> genes = lanes.Genes;
        for (int lane = 0; lane < trials.Length; lane++)
        {
            NetworkState own = StartOf(trials[lane]);
            if (!ReferenceEquals(own, first))
                foreach (int gene in first.Xor(own).GenesOn()) Lanes.Flip(genes, lane, gene);
            if (Mdp.Switches.AreHolds) AddHolds(lane, trials[lane]);
            else foreach (int gene in Mdp.Problem.Network.ChangedBy(trials[lane].Flips.Genes, own.Words)) Lanes.Flip(genes, lane, gene);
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

    private NetworkState StartOf(Trial trial) => trial.Flips.Moment ?? Mdp.RestingStates[trial.From].View.Values;

    private void AddHolds(int lane, Trial trial)
    {
        foreach (int number in trial.Flips.Genes)
        {
            var (component, level) = Mdp.Switches.SettingOf(Mdp.RestingStates[trial.From].View, number);
            foreach (var (gene, on) in component.At(level)) holds.Add((lane, gene, on));
        }
    }

    /// <summary>Takes the lanes to where their flips have just been made, or their holds just released.</summary>
    private void Restart()
    {
        start.CopyTo(lanes.Genes);
        if (oscillation is int rest)
        {
            NetworkState varyingOn = simulator.StateIn(rest).And(Mdp.RestingStates[rest].View.Free);
            foreach (int gene in varyingOn.GenesOn()) lanes.Genes[gene] = Vector512<ulong>.AllBitsSet;
        }
        if (holds.Count == 0) return;

        // A lane that still moves after this is taken to oscillate, which is why holds are only screened here.
        foreach (var (lane, gene, on) in holds) lanes.Hold(lane, gene, on);
        lanes.Settle();
        lanes.Release();
        Work += OverheadPerBatch + OverheadPerGene * start.Length;
    }

    /// <summary>The rest that each of the first lanes has come to.</summary>
    public void Finish(Span<int> rests) => simulator.Mdp.Catalog.Finish(lanes, rests, simulator.Cell);

    /// <summary>Where the lane stopped: a fixed point, or wherever it was when the batch was cut off.</summary>
    public ReadOnlySpan<ulong> StateOf(int lane) => lanes.StateOf(lane);
}
