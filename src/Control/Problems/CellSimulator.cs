using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>Makes interventions on one simulated cell, each independent of the others.</summary>
internal sealed class CellSimulator
{
    // Updates a gene between two draws from an oscillation that is too large to solve, and before the first.
    private const int SweepsBetweenDraws = 16, SweepsOfBurnIn = 200;

    private readonly Dictionary<int, double[]> runningShares = [];
    private readonly Dictionary<int, NetworkState> lastDrawn = [];

    public CellSimulator(DecisionProcess mdp)
    {
        Mdp = mdp;
        Cell = new Trajectory(mdp.Network, Rng);
    }

    public DecisionProcess Mdp { get; }

    public Rng Rng { get; } = new(0);

    public Trajectory Cell { get; }

    public void Reseed(ulong seed)
    {
        Rng.Reseed(seed);
        lastDrawn.Clear();
    }

    /// <summary>Flips the genes and returns the next rest, or <see cref="AttractorCatalog.Unsettled"/>.</summary>
    public int Apply(int rest, Intervention flips)
    {
        Cell.Load(StateIn(rest).Words);
        foreach (int gene in flips.Genes) Cell.Flip(gene);
        return Mdp.Catalog.Settle(Cell);
    }

    /// <summary>The state that an intervention meets: in a whole oscillation, the one at a random moment.</summary>
    public NetworkState StateIn(int rest)
    {
        RestingState place = Mdp.RestingStates[rest];
        if (place.View.IsState) return place.Witness;
        Attractor attractor = place.Attractor;
        if (attractor.Stationary is { } shares)
        {
            double total = 0;
            if (!runningShares.TryGetValue(rest, out double[]? running)) runningShares[rest] = running = [.. shares.Select(share => total += share)];
            return attractor.StateAt(Rng.Weighted(running));
        }

        // Idle updates count here: skipping them would favour the states that are left quickly.
        bool isMixed = lastDrawn.TryGetValue(rest, out NetworkState? last);
        Cell.Load((last ?? place.Witness).Words);
        int[] varying = place.View.Free.GenesOn();
        Cell.StepAmong(varying, (isMixed ? SweepsBetweenDraws : SweepsOfBurnIn) * varying.Length + Rng.Below(2));
        return lastDrawn[rest] = Cell.State;
    }
}
