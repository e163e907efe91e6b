using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;

namespace PbnStac.Control.Strategies;

/// <summary>How an agent did on every pair of a problem, in fresh runs.</summary>
/// <param name="Pairs">All pairs.</param>
/// <param name="ReachablePairs">Those for which the search, or this agent, found any way.</param>
/// <param name="All">The runs of all pairs.</param>
/// <param name="Reachable">The runs of the reachable ones.</param>
internal sealed record Evaluation(int Pairs, int ReachablePairs, Tally All, Tally Reachable)
{
    // The runs of all pairs together, and the most for one. More narrow the figures.
    private const int RunsInAll = 20_000, MostRuns = 2000;

    // An evaluation that may be stopped begins with this part of the usual runs, and doubles it from there.
    private const int PartsOfFirstInstalment = 64;

    /// <summary>Enough runs a pair that a model with few pairs still gets a precise figure.</summary>
    public static int RunsFor(int pairs) => Math.Clamp(RunsInAll / Math.Max(1, pairs), Evaluator.DefaultRuns, MostRuns);

    /// <param name="problem">The problem.</param>
    /// <param name="agent">Who plays.</param>
    /// <param name="refined">Says which pairs are reachable.</param>
    /// <param name="runs">The runs a pair; null for <see cref="RunsFor"/>.</param>
    /// <param name="seed">Seeds the runs.</param>
    /// <param name="threads">The threads to use.</param>
    /// <param name="stop">Leaves out the runs not yet begun, equally for all pairs.</param>
    public static Evaluation Of(Problem problem, IAgent agent, Strategy refined, int? runs, ulong seed, int threads, CancellationToken stop = default)
    {
        var mdp = new DecisionProcess(problem);
        Pair[] pairs = Evaluator.PairsOf(mdp);
        int usual = RunsFor(pairs.Length);
        int wanted = runs ?? usual;
        int made = stop.CanBeCanceled ? Math.Min(wanted, 1 + usual / PartsOfFirstInstalment) : wanted;
        Tally[] tallies = Evaluator.Play(problem, agent, pairs, made, seed, threads);
        while (made < wanted && !stop.IsCancellationRequested)
        {
            int more = Math.Min(wanted - made, Math.Min(usual, 2 * made));
            Tally[] further = Evaluator.Play(problem, agent, pairs, more, Rng.Stream(seed, ~made), threads);
            tallies = [.. tallies.Zip(further, (a, b) => Tally.Sum([a, b]))];
            made += more;
        }
        HashSet<Pair> reachable = [.. ReachableBy(refined, mdp, pairs), .. pairs.Where((_, i) => tallies[i].Successes() > 0)];
        return new(pairs.Length, reachable.Count, Tally.Sum(tallies), Tally.Sum(tallies.Where((_, i) => reachable.Contains(pairs[i]))));
    }

    /// <summary>The pairs for which the strategy has a first move.</summary>
    public static IEnumerable<Pair> ReachableBy(Strategy strategy, DecisionProcess mdp, IEnumerable<Pair> pairs)
    {
        var goals = strategy.Goals.Index().ToDictionary(goal => goal.Item, goal => goal.Index);
        var places = strategy.States.Index().ToLookup(place => place.Item.Attractor, place => place.Index);
        return pairs.Where(pair => goals.TryGetValue(pair.Goal, out int goal)
            && places[Goal.Of(mdp.RestingStates[mdp.Catalog.Locate(pair.Source)].Attractor)].Any(place =>
                strategy.ChoiceAt(place, goal) is not null));
    }
}
