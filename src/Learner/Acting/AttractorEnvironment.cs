using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Learner.Acting;

/// <summary>The default environment, in which the cell rests only in checked attractors.</summary>
internal sealed class AttractorEnvironment(Player player, PasipSettings settings) : IEnvironment
{
    private readonly List<int> targets = [];
    private readonly HashSet<int> reported = [];
    private readonly int[]? sources = player.Arena.Problem.Question is null ? null : player.Arena.Sources();

    public List<VisitCounts> Reports { get; } = [];

    private Catalog Catalog => player.Arena.Catalog;

    /// <summary>Where the attractors are too many to list, meeting a new one is no news.</summary>
    public static bool KeepsRegistry(Problem problem) => problem.Question is null || problem.HasAllFixedPoints;

    public void Register(IEnumerable<NetworkState> entries)
    {
        foreach (Rest rest in entries.Select(entry => Catalog.Rests[Catalog.Locate(entry)]))
        {
            reported.Add(rest.Owner);
            if (!player.Arena.IsAvoided(rest.Attractor)) targets.Add(rest.Owner);
        }
    }

    public (int State, Goal Goal)? Reset()
    {
        IReadOnlyList<int> starts = sources is null ? targets : sources;
        if (sources is null && targets.Count < 2) return null;
        for (int draw = 0; draw < IEnvironment.MostDraws; draw++)
        {
            int source = player.Rng.Pick(starts);
            Goal goal = player.Arena.Problem.Question?.Goal ?? Goal.Of(Catalog.Attractors[player.Rng.Pick(targets)]);
            if (!goal.IsMetBy(Catalog.Attractors[source])) return (player.Rng.Pick([.. Catalog.RestsOf(source)]), goal);
        }
        return null;
    }

    public int Step(int state, Intervention flips)
    {
        int next = player.Apply(state, flips);
        if (next == Catalog.Unsettled) return IEnvironment.Failed;
        bool isNew = KeepsRegistry(player.Arena.Problem) && reported.Add(Catalog.Rests[next].Owner);
        if (isNew) Reports.Add(new Pasip(player.Cell, player.Arena.Network.Size, settings).Survey());
        return player.Arena.IsAvoided(Catalog.Rests[next].Attractor) ? IEnvironment.Failed : next;
    }

    public Pattern ViewOf(int state) => Catalog.Rests[state].View;

    public Goal GoalOf(int state) => Goal.Of(Catalog.Rests[state].Attractor);
}
