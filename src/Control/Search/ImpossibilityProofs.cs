using PbnStac.Control.Problems;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Proofs that no strategy within the limits has any chance.</summary>
internal static class ImpossibilityProofs
{
    /// <summary>The goal's genes that keep a wrong value even if every allowed gene could be set at will, at any moment.</summary>
    public static int[] StuckGenes(DecisionProcess mdp, Attractor source, Goal goal)
    {
        Pattern reach = mdp.Network.TrapSpaceAround(new Pattern(source.Pattern.Values, source.Pattern.Free.Or(mdp.Flippable)));
        return reach.Values.Xor(goal.Pattern.Values).Without(reach.Free).Without(goal.Pattern.Free).GenesOn();
    }

    /// <summary>
    /// The attractors from which no safe intervention has any chance, however small; none where the network cannot be solved exactly.
    /// </summary>
    /// <remarks>An empty search is no such proof, since it gives up on ways that would take very many interventions.</remarks>
    public static HashSet<Goal> Hopeless(Problem problem)
    {
        var mdp = new DecisionProcess(problem);
        if (AbsorptionProbabilities.For(mdp) is not { } exact) return [];
        Intervention[] all = [.. Intervention.All(mdp.Flippable.GenesOn(), mdp.MaxFlips)];
        int[] rests = [.. Enumerable.Range(0, mdp.RestingStates.Count)];

        // In a whole oscillation only steady genes are tried, which proves nothing about the others.
        HashSet<int> hopeful =
            [.. rests.Where(rest => !mdp.RestingStates[rest].View.IsState || problem.Question!.Goal.IsMetBy(mdp.RestingStates[rest].Attractor))];
        var before = rests.Except(hopeful).SelectMany(rest => all.Select(flips => exact.Measure(new Trial(rest, flips)).Outcomes)
            .Where(outcomes => !outcomes.Any(outcome => mdp.IsAvoided(mdp.RestingStates[outcome.To].Attractor)))
            .SelectMany(outcomes => outcomes.Select(outcome => (From: rest, To: outcome.To))).Distinct())
                .ToLookup(move => move.To, move => move.From);
        var open = new Queue<int>(hopeful);
        while (open.TryDequeue(out int rest))
            foreach (int earlier in before[rest].Where(hopeful.Add)) open.Enqueue(earlier);
        return [.. mdp.Catalog.Attractors.Where((_, attractor) => !hopeful.Overlaps(mdp.Catalog.RestsOf(attractor))).Select(Goal.Of)];
    }

    /// <summary>Whether following every intervention from every attractor state, by every order of updates, never meets the goal.</summary>
    /// <remarks>False also when that takes more than <paramref name="mostStates"/> states, or the time runs out.</remarks>
    public static bool IsProvedByEnumeration(DecisionProcess mdp, Attractor source, Goal goal, int mostStates, CancellationToken stop)
    {
        int[] genes = mdp.Flippable.GenesOn();
        double work = 0, each = Intervention.Count(genes.Length, mdp.MaxFlips);
        var components = new BottomComponents(new Trajectory(mdp.Network, new Rng(0)), mdp.Problem.Network.Held.Free, mostStates);
        var open = new Queue<StateSet>(components.From(source.Witness));
        while (open.TryDequeue(out StateSet? attractor))
        {
            if ((work += each * attractor.Count) > 8.0 * mostStates || stop.IsCancellationRequested) return false;
            IEnumerable<NetworkState> starts = Enumerable.Range(0, attractor.Count).Select(attractor.StateAt)
                .SelectMany(state => Intervention.All(genes, mdp.MaxFlips).Select(flips => state.Flip(flips.Genes)));
            foreach (StateSet reached in starts.TakeWhile(_ => !components.GaveUp).SelectMany(components.From))
            {
                NetworkState first = reached.StateAt(0), varying = NetworkState.Zero(first.Length);
                for (int i = 1; i < reached.Count; i++) varying = varying.Or(first.Xor(reached.StateAt(i)));
                var pattern = new Pattern(first, varying);
                if (mdp.IsAvoided(pattern)) continue;
                if (goal.Pattern.Contains(pattern)) return false;
                open.Enqueue(reached);
            }
        }
        return !components.GaveUp;
    }
}
