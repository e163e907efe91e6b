using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Learner.Acting;

/// <summary>The default environment, in which the cell rests only in checked attractors.</summary>
internal sealed class CheckedEnvironment(Player player, PasipSettings settings) : IEnvironment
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

    public (int Place, Goal Goal)? Begin()
    {
        for (int tries = 0; tries < 100 && (sources is not null || targets.Count > 1); tries++)
        {
            int source = player.Rng.Pick<int>(sources is null ? targets : sources);
            Goal goal = player.Arena.Problem.Question?.Goal ?? Goal.Of(Catalog.Attractors[player.Rng.Pick(targets)]);
            if (!goal.IsMetBy(Catalog.Attractors[source])) return (player.Rng.Pick([.. Catalog.RestsOf(source)]), goal);
        }
        return null;
    }

    public int Apply(int place, Intervention flips)
    {
        int next = player.Apply(place, flips);
        if (next == Catalog.Unsettled) return -1;
        if (KeepsRegistry(player.Arena.Problem) && reported.Add(Catalog.Rests[next].Owner))
            Reports.Add(new Pasip(player.Cell, player.Arena.Network.Size, settings).Survey());
        return player.Arena.IsAvoided(Catalog.Rests[next].Attractor) ? -1 : next;
    }

    public Pattern ViewOf(int place) => Catalog.Rests[place].View;

    public Goal GoalOf(int place) => Goal.Of(Catalog.Rests[place].Attractor);
}
