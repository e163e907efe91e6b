using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>Makes interventions on one simulated cell. Each run is independent of the others.</summary>
internal sealed class CellSimulator
{
    private readonly RandomMoments moments;
    private readonly Lazy<TreatedCell> treated;

    public CellSimulator(DecisionProcess mdp)
    {
        Mdp = mdp;
        Cell = new Trajectory(mdp.Network, Rng);
        moments = new RandomMoments(Cell, Rng);
        treated = new(() => new TreatedCell(mdp.Catalog.Checker, Cell, Rng));
    }

    public DecisionProcess Mdp { get; }

    public Rng Rng { get; } = new(0);

    public Trajectory Cell { get; }

    public void Reseed(ulong seed) => Rng.Reseed(seed);

    /// <summary>Starts a run with an intervention, and returns the next resting state or <see cref="AttractorCatalog.Unsettled"/>.</summary>
    public int Apply(int rest, Intervention flips)
    {
        RestingState from = Mdp.RestingStates[rest];
        if (flips.Moment is null && !from.View.IsState) moments.BeginIn(from.Attractor);
        else Cell.Load((flips.Moment ?? from.Witness).Words);
        return Intervene(from, flips);
    }

    /// <summary>The same later in a run. The cell has come to this resting state, and goes on from its own state in it.</summary>
    public int Continue(int rest, Intervention flips)
    {
        RestingState from = Mdp.RestingStates[rest];
        if (flips.Moment is { } moment) Cell.Load(moment.Words);
        else if (!from.View.IsState) moments.WaitIn(from.Attractor);
        return Intervene(from, flips);
    }

    /// <summary>The state of an oscillation at an arbitrary moment.</summary>
    public NetworkState StateIn(int rest)
    {
        moments.BeginIn(Mdp.RestingStates[rest].Attractor);
        return Cell.State;
    }

    private int Intervene(RestingState from, Intervention flips)
    {
        if (!Mdp.Switches.AreHolds)
        {
            foreach (int gene in Mdp.Problem.Network.ChangedBy(flips.Genes, Cell.Words)) Cell.Flip(gene);
        }
        else if (!treated.Value.HoldAndRelease(Mdp.Switches.TreatmentOf(from.View, flips).Values)) return AttractorCatalog.Unsettled;
        return Mdp.Catalog.Settle(Cell);
    }
}
