using PbnStac.Control.Problems;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Proofs that no strategy within the limits has any chance.</summary>
internal static class Impossibility
{
    /// <summary>The goal's genes that keep a wrong value even if every allowed gene could be set at will, at any moment.</summary>
    public static int[] StuckGenes(Arena arena, Attractor source, Goal goal)
    {
        Pattern reach = arena.Network.TrapSpaceAround(new Pattern(source.Pattern.Values, source.Pattern.Free.Or(arena.Flippable)));
        return reach.Values.Xor(goal.Pattern.Values).Without(reach.Free).Without(goal.Pattern.Free).GenesOn();
    }

    /// <summary>
    /// The attractors from which no safe intervention has any chance, however small; none where the network cannot be solved exactly.
    /// </summary>
    /// <remarks>An empty search is no such proof, since it gives up on ways that would take very many interventions.</remarks>
    public static HashSet<Goal> Hopeless(Problem problem)
    {
        var arena = new Arena(problem);
        if (ExactOutcomes.For(arena) is not { } exact) return [];
        Intervention[] all = [.. Intervention.All(arena.Flippable.GenesOn(), arena.MaxFlips)];
        int[] rests = [.. Enumerable.Range(0, arena.Rests.Count)];

        // In a whole oscillation only steady genes are tried, which proves nothing about the others.
        HashSet<int> hopeful =
            [.. rests.Where(rest => !arena.Rests[rest].View.IsState || problem.Question!.Goal.IsMetBy(arena.Rests[rest].Attractor))];
        var before = rests.Except(hopeful).SelectMany(rest => all.Select(flips => exact.Measure(new Trial(rest, flips)).Outcomes)
            .Where(outcomes => !outcomes.Any(outcome => arena.IsAvoided(arena.Rests[outcome.Rest].Attractor)))
            .SelectMany(outcomes => outcomes.Select(outcome => (From: rest, To: outcome.Rest))).Distinct())
                .ToLookup(move => move.To, move => move.From);
        var open = new Queue<int>(hopeful);
        while (open.TryDequeue(out int rest))
            foreach (int earlier in before[rest].Where(hopeful.Add)) open.Enqueue(earlier);
        return [.. arena.Catalog.Attractors.Where((_, attractor) => !hopeful.Overlaps(arena.Catalog.RestsOf(attractor))).Select(Goal.Of)];
    }

    /// <summary>Whether following every intervention from every attractor state, by every order of updates, never meets the goal.</summary>
    /// <remarks>False also when that takes more than <paramref name="mostStates"/> states, or the time runs out.</remarks>
    public static bool IsProvedByEnumeration(Arena arena, Attractor source, Goal goal, int mostStates, CancellationToken stop)
    {
        int[] genes = arena.Flippable.GenesOn();
        double work = 0, each = Intervention.Count(genes.Length, arena.MaxFlips);
        var components = new BottomComponents(new Trajectory(arena.Network, new Rng(0)), arena.Problem.Network.Held.Free, mostStates);
        var open = new Queue<StateSet>(components.From(source.Witness));
        while (open.TryDequeue(out StateSet? attractor))
        {
            if ((work += each * attractor.Count) > 8.0 * mostStates || stop.IsCancellationRequested) return false;
            IEnumerable<NetworkState> starts = Enumerable.Range(0, attractor.Count).Select(attractor.StateAt)
                .SelectMany(state => Intervention.All(genes, arena.MaxFlips).Select(flips => state.Flip(flips.Genes)));
            foreach (StateSet reached in starts.TakeWhile(_ => !components.GaveUp).SelectMany(components.From))
            {
                NetworkState first = reached.StateAt(0), varying = NetworkState.Zero(first.Length);
                for (int i = 1; i < reached.Count; i++) varying = varying.Or(first.Xor(reached.StateAt(i)));
                var pattern = new Pattern(first, varying);
                if (arena.IsAvoided(pattern)) continue;
                if (goal.Pattern.Contains(pattern)) return false;
                open.Enqueue(reached);
            }
        }
        return !components.GaveUp;
    }
}
