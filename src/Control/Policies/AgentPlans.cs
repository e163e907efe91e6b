using System.Collections.Immutable;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Control.Strategies;

namespace PbnStac.Control.Policies;

/// <summary>Answers a question with an agent's own steps and no search. They are measured and proved like any other plan's.</summary>
internal static class AgentPlans
{
    // See Rollout.
    private const int StatesPerSource = 1000;

    private const string NoWay = "The network's steps do not lead to the target. Leave out --agent network to search, or train for longer.";

    public static ImmutableArray<Plan> Of(Problem problem, PolicyNetwork network, PlanOptions options, CancellationToken stop)
    {
        problem = problem with { UsesPseudoAttractors = false };
        var reduction = Reduction.Of(problem);
        ImmutableArray<Plan> plans = Of(reduction?.Reduced ?? problem, (mdp, target) => new PolicyAgent(network, mdp, target), options, stop);
        return reduction is null ? plans : new PlanLifter(reduction).Lift(plans);
    }

    public static ImmutableArray<Plan> Of(Problem problem, AgentFactory agentFor, PlanOptions options, CancellationToken stop)
    {
        problem = problem with { UsesPseudoAttractors = false };
        Strategy strategy = Rollout.Of(problem, agentFor, StatesPerSource, options.Seed, stop);
        var writer = new PlanWriter(options with { Alternatives = 0, SeeksProofOfImpossibility = false });
        ImmutableArray<Plan> plans = writer.Write(problem, strategy, stop);
        return [.. plans.Select(plan => plan.Verdict == Verdict.NotFound ? plan with { Advice = NoWay } : plan)];
    }
}
