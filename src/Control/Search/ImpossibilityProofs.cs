using PbnStac.Control.Problems;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Proofs that no strategy within the limits has any chance, at whatever moment of an oscillation it acts.</summary>
internal static class ImpossibilityProofs
{
    // Beyond these, a proof is given up: the oscillations that it meets, and the holds that it tries in all attractors together.
    private const int MostOscillations = 500, MostHoldsTried = 20_000;

    /// <summary>The goal's genes that keep a wrong value even if every allowed gene could be set at will, at any moment.</summary>
    public static int[] StuckGenes(DecisionProcess mdp, Pattern source, Goal goal)
    {
        Pattern reach = Reach(mdp, source);
        return reach.Values.Xor(goal.Pattern.Values).Without(reach.Free).Without(goal.Pattern.Free).GenesOn();
    }

    /// <summary>
    /// For each attractor the fewest safe steps with which any run arrives, however lucky; those with no such run are left out. Null where
    /// the network cannot be solved exactly.
    /// </summary>
    public static Dictionary<Goal, int>? FewestSteps(Problem problem)
    {
        var mdp = new DecisionProcess(problem with { UsesPseudoAttractors = false });
        if (AbsorptionProbabilities.For(mdp) is not { } exact) return null;
        int[] rests = [.. Enumerable.Range(0, mdp.RestingStates.Count)];
        ILookup<int, int> before = rests.Where(rest => !mdp.IsGoal(rest))
            .SelectMany(rest => SafeSuccessors(mdp, exact, rest), (from, to) => (From: from, To: to))
            .ToLookup(move => move.To, move => move.From);

        Dictionary<int, int> steps = rests.Where(mdp.IsGoal).ToDictionary(rest => rest, _ => 0);
        var open = new Queue<int>(steps.Keys);
        while (open.TryDequeue(out int rest))
            foreach (int earlier in before[rest].Where(earlier => steps.TryAdd(earlier, steps[rest] + 1))) open.Enqueue(earlier);
        return steps.ToDictionary(rest => Goal.Of(mdp.RestingStates[rest.Key].Attractor), rest => rest.Value);
    }

    /// <summary>Whether following every intervention, from every state of every attractor that comes up, never meets the goal.</summary>
    /// <remarks>False also when the budget runs out.</remarks>
    public static bool IsProvedByReachability(DecisionProcess mdp, Attractor source, Budget budget)
    {
        if (mdp.Switches.AreHolds) return mdp.Problem.Limits.Perturbation == PerturbationKind.Temporary && NoHoldsArrive(mdp, source, budget);
        return StateSpace.TryAnswer(mdp.Network, Reach(mdp, source.Pattern), budget, space => NoFlipsArrive(mdp, source, space), out bool none)
            && none;
    }

    /// <summary>A trap space that no protocol leaves.</summary>
    private static Pattern Reach(DecisionProcess mdp, Pattern source)
    {
        NetworkState changeable = mdp.Flippable;
        if (mdp.Problem.Limits.OnlyValues is { } only) changeable = changeable.And(only.Free.Or(only.Values.Xor(source.Values)));
        return mdp.Network.TrapSpaceAround(new Pattern(source.Values, source.Free.Or(changeable)));
    }

    private static HashSet<int> SafeSuccessors(DecisionProcess mdp, AbsorptionProbabilities exact, int rest)
    {
        HashSet<int> successors = [];
        HashSet<NetworkState> started = [];
        foreach (NetworkState state in mdp.RestingStates[rest].Attractor.States)
        {
            var view = Pattern.Of(state);
            foreach (Intervention flips in Intervention.All(mdp.Switches.In(view), mdp.MaxFlips).Where(flips => mdp.Allows(view, flips)))
            {
                if (!started.Add(mdp.Problem.Network.Flipped(state, flips.Genes))) continue;
                Measurement measured = exact.Measure(new Trial(rest, flips.At(state)));
                if (!mdp.RisksAvoided(measured)) successors.UnionWith(measured.Outcomes.Select(outcome => outcome.To));
            }
        }
        return successors;
    }

    // This allows more than a protocol may do, such as taking the lucky outcome of a risky step, so that finding nothing is a proof.
    private static bool NoFlipsArrive(DecisionProcess mdp, Attractor source, StateSpace space)
    {
        Goal goal = mdp.Problem.Question!.Goal;
        Pattern reach = Reach(mdp, source.Pattern);
        SymbolicSet Having(Pattern markers) => markers.Intersect(reach) is null ? space.Nothing : space.Of(markers);
        SymbolicSet safeFixedPoints = mdp.Problem.Limits.Avoid.Aggregate(space.FixedPoints, (left, avoided) => left - Having(avoided));
        int[] genes = mdp.Flippable.GenesOn();
        int mostChanged = mdp.MaxFlips * mdp.Problem.Network.Components.Max(gene => gene.MaxLevel);

        int oscillations = 0;
        SymbolicSet explored = space.Nothing;
        for (SymbolicSet resting = space.Of(source); !resting.IsEmpty;)
        {
            SymbolicSet reached = space.Forward(space.FlipAny(resting, genes, mostChanged));
            SymbolicSet fresh = reached - explored;
            explored |= reached;
            resting = fresh & safeFixedPoints;
            if (!(resting & Having(goal.Pattern)).IsEmpty && (goal.First is null || goal.Pattern.IsState)) return false;

            foreach (Attractor oscillation in space.AttractorsFrom(fresh - space.Backward(reached & space.FixedPoints), mdp.Catalog.Checker))
            {
                if (goal.IsMetBy(oscillation) || ++oscillations > MostOscillations) return false;
                if (!mdp.IsAvoided(oscillation)) resting |= space.Of(oscillation) & fresh;
            }
        }
        return true;
    }

    private static bool NoHoldsArrive(DecisionProcess mdp, Attractor source, Budget budget)
    {
        var reach = new StepReach(mdp.Catalog.Checker, budget);
        HashSet<Goal> met = [Goal.Of(source)];
        var open = new Queue<Attractor>([source]);
        double tried = 0;
        while (open.TryDequeue(out Attractor? from))
        {
            int[] switches = mdp.Switches.In(from.Pattern, mdp.Relevant);
            tried += Intervention.Count(switches.Length, mdp.MaxFlips);
            if (tried > MostHoldsTried) return false;
            foreach (Intervention holds in Intervention.All(switches, mdp.MaxFlips).Where(holds => mdp.Allows(from.Pattern, holds)))
            {
                if (budget.IsUsedUp || reach.Ends(Origin.Of(from), mdp.Switches.TreatmentOf(from.Pattern, holds)) is not { } ends) return false;
                if (ends.Exists(mdp.IsAvoided)) continue;
                if (ends.Exists(mdp.Problem.Question!.Goal.IsMetBy)) return false;
                foreach (Attractor end in ends.Where(end => met.Add(Goal.Of(end)))) open.Enqueue(end);
            }
        }
        return true;
    }
}
