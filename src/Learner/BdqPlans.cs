using System.Collections.Immutable;
using PbnStac.Control;
using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Attractors;
using PbnStac.Learner.Networks;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Learner;

/// <summary>Answers a question with the steps of a run's BDQ alone.</summary>
internal static class BdqPlans
{
    public static ImmutableArray<Plan> Of(Problem asked, RunData run, PlanOptions options, CancellationToken stop)
    {
        using NetworkAgent network = FinalEvaluation.NetworkOf(run.Request, run.Checkpoint);

        // A network that was trained on all pairs has seen whole attractors as targets, and never markers.
        bool knowsGoal = run.Request.Problem.Question?.Goal == asked.Question!.Goal;
        return AgentPlans.Of(asked, (_, target) => knowsGoal ? network : new SetTo(network, target), options, stop);
    }

    private sealed class SetTo(IAgent agent, Pattern target) : IAgent
    {
        public Intervention?[] Choose(IReadOnlyList<RestingState> rests, Goal goal) => agent.Choose(rests, new Goal(target));
    }
}
