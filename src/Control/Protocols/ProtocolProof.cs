using System.Collections.Immutable;
using PbnStac.Control.Problems;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Control.Protocols;

/// <summary>Tries to prove that a protocol cannot fail and keeps clear of what is avoided, and says what stays an estimate.</summary>
internal sealed class ProtocolProof(DecisionProcess mdp, Budget budget)
{
    private readonly Goal goal = mdp.Problem.Question!.Goal;
    private readonly StepReach reach = new(mdp.Catalog.Checker, budget);

    public Plan Judged(Plan plan)
    {
        bool isGuaranteed = plan.Success.Estimate == 1 && LongestRun(plan) <= mdp.MaxSteps && plan.Steps.All(CoversEveryEnd);
        return plan with { IsGuaranteed = isGuaranteed, Caveats = [.. CaveatsOf(plan, isGuaranteed)] };
    }

    /// <summary>The most steps that any run takes; more than are allowed where the protocol has a loop.</summary>
    private int LongestRun(Plan plan)
    {
        int[] layer = [.. Enumerable.Range(0, plan.StartingSteps)];
        int length = 0;
        for (; layer.Length > 0 && length <= plan.Steps.Length; length++)
            layer = [.. layer.SelectMany(step => plan.Steps[step].Outcomes).Select(outcome => outcome.NextStep).OfType<int>().Distinct()];
        return layer.Length > 0 ? mdp.MaxSteps + 1 : length;
    }

    private bool CoversEveryEnd(ProtocolStep step)
    {
        Pattern bound = StepReach.Bound(mdp.Network, step.State, step.Treatment!);
        if (mdp.HoldsOnlyGoals(bound)) return true;
        HashSet<Goal?> continued = [.. step.Outcomes.Where(outcome => outcome.NextStep is not null).Select(outcome => outcome.Identity)];
        return EndsOf(step)?.TrueForAll(end => !mdp.IsAvoided(end) && (goal.IsMetBy(end) || continued.Contains(Goal.Of(end)))) == true;
    }

    private IEnumerable<string> CaveatsOf(Plan plan, bool isGuaranteed)
    {
        if (isGuaranteed) yield break;
        Attractor[] treated = [.. plan.Steps.Where(step => !step.State.IsState).Select(step => AttractorAt(step.Witness!))];
        IEnumerable<NetworkState> ends = plan.Steps.SelectMany(step => step.Outcomes).Select(outcome => outcome.Witness).OfType<NetworkState>();
        if (treated.Concat(ends.Select(AttractorAt)).Any(attractor => !attractor.IsProved)) yield return Caveat.EstimatedAttractor;
        if (!Array.TrueForAll(treated, RandomMoments.AreExactIn) || plan.Steps.Any(ReleasesInLargeOscillation)) yield return Caveat.SimulatedMoment;
        if (mdp.Problem.Limits.Avoid.IsEmpty) yield break;

        ImmutableArray<bool?> risks = [.. plan.Steps.Select(RisksAvoided)];
        if (risks.Contains(true)) yield return Caveat.AvoidedIsReachable;
        else if (risks.Contains(null)) yield return Caveat.AvoidedIsEstimated;
    }

    private bool ReleasesInLargeOscillation(ProtocolStep step) => step.Perturbation == PerturbationKind.Temporary
        && !RandomMoments.AreExactIn(mdp.Catalog.Checker.Follow(step.Witness!, step.Treatment!.Values));

    /// <summary>Null where that is undecided.</summary>
    private bool? RisksAvoided(ProtocolStep step) =>
        mdp.MayHoldAvoided(StepReach.Bound(mdp.Network, step.State, step.Treatment!)) ? EndsOf(step)?.Exists(mdp.IsAvoided) : false;

    private List<Attractor>? EndsOf(ProtocolStep step) =>
        reach.Ends(step.State.IsState ? new Origin(step.State) : Origin.Of(AttractorAt(step.Witness!)), step.Treatment!);

    private Attractor AttractorAt(NetworkState witness) => mdp.RestingStates[mdp.Catalog.Locate(witness)].Attractor;
}
