using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Learner.Acting;

/// <summary>The default environment, in which the cell rests only in checked attractors.</summary>
internal sealed class AttractorEnvironment(CellSimulator simulator, PasipSettings settings) : IEnvironment
{
    private readonly List<int> targets = [];
    private readonly HashSet<int> reported = [];
    private readonly int[]? sources = simulator.Mdp.Problem.Question is null ? null : simulator.Mdp.Sources();

    public List<VisitCounts> Reports { get; } = [];

    private AttractorCatalog Catalog => simulator.Mdp.Catalog;

    /// <summary>Where the attractors are too many to list, meeting a new one is no news.</summary>
    public static bool KeepsRegistry(Problem problem) => problem.Question is null || problem.HasAllFixedPoints;

    public void Register(IEnumerable<NetworkState> entries)
    {
        foreach (RestingState state in entries.Select(entry => Catalog.RestingStates[Catalog.Locate(entry)]))
        {
            reported.Add(state.Owner);
            if (!simulator.Mdp.IsAvoided(state.Attractor)) targets.Add(state.Owner);
        }
    }

    public (int State, Goal Goal)? Reset()
    {
        IReadOnlyList<int> starts = sources is null ? targets : sources;
        if (sources is null && targets.Count < 2) return null;
        for (int draw = 0; draw < IEnvironment.MostDraws; draw++)
        {
            int source = simulator.Rng.Pick(starts);
            Goal goal = simulator.Mdp.Problem.Question?.Goal ?? Goal.Of(Catalog.Attractors[simulator.Rng.Pick(targets)]);
            if (!goal.IsMetBy(Catalog.Attractors[source])) return (simulator.Rng.Pick([.. Catalog.RestsOf(source)]), goal);
        }
        return null;
    }

    public int Step(int state, Intervention flips)
    {
        int next = simulator.Apply(state, flips);
        if (next == AttractorCatalog.Unsettled) return IEnvironment.Failed;
        bool isNew = KeepsRegistry(simulator.Mdp.Problem) && reported.Add(Catalog.RestingStates[next].Owner);
        if (isNew) Reports.Add(new Pasip(simulator.Cell, simulator.Mdp.Network.Size, settings).Survey());
        return simulator.Mdp.IsAvoided(Catalog.RestingStates[next].Attractor) ? IEnvironment.Failed : next;
    }

    public Pattern ViewOf(int state) => Catalog.RestingStates[state].View;

    public Goal GoalOf(int state) => Goal.Of(Catalog.RestingStates[state].Attractor);
}
