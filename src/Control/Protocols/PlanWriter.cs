using System.Collections.Immutable;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Symbolic;

namespace PbnStac.Control.Protocols;

/// <summary>Turns a strategy into a plan for each source of a question, and measures each in fresh runs.</summary>
internal sealed class PlanWriter(PlanOptions options)
{
    private const int MostSourcesWithAlternatives = 4;

    // The work on decision diagrams for all sources together, of which five million steps take about a second. More proves more.
    private const long StepsToProveImpossible = 20_000_000, StepsToProveProtocols = 2_000_000;

    // The search's own random numbers must play no part in judging it.
    private readonly ulong judgingSeed = Rng.Stream(options.Seed, -1);

    /// <param name="problem">A problem with a question.</param>
    /// <param name="strategy">A strategy that has the question's goal.</param>
    /// <param name="stop">Cuts short the runs, the proofs and the alternatives.</param>
    public ImmutableArray<Plan> Write(Problem problem, Strategy strategy, CancellationToken stop)
    {
        var mdp = new DecisionProcess(problem, stop);
        Attractor[] sources = [.. mdp.Sources().Select(source => mdp.Catalog.Attractors[source])];
        options.Progress?.Invoke("Checking the plan");
        Plan[] plans = Measure(mdp, strategy, sources, stop);

        int unsolved = plans.Count(plan => plan.Verdict == Verdict.NotFound);
        long stepsForProof = options.SeeksProofOfImpossibility ? StepsToProveImpossible / Math.Max(1, unsolved) : 0;
        var diagnosis = new FailureDiagnosis(mdp, stepsForProof, stop);
        foreach (var (i, source) in sources.Index())
        {
            if (plans[i].Verdict == Verdict.NotFound)
            {
                var (verdict, advice) = diagnosis.Explain(Origin.Of(source));
                plans[i] = plans[i] with { Verdict = verdict, Advice = advice };
            }
            else if (plans[i].Verdict == Verdict.Found && options.Alternatives > 0 && plans.Length <= MostSourcesWithAlternatives)
                plans[i] = WithAlternatives(plans[i], problem, source, options.TimeForAlternatives / plans.Length, stop);
        }
        return [.. plans];
    }

    private Plan WithAlternatives(Plan plan, Problem problem, Attractor source, TimeSpan time, CancellationToken stop)
    {
        options.Progress?.Invoke("Looking for alternatives");
        Problem alone = problem with { Question = problem.Question! with { Sources = [source.Witness] } };
        Plan Measured(Problem narrower, Strategy strategy) => Measure(new DecisionProcess(narrower, stop), strategy, [source], stop)[0];
        return plan with { Alternatives = new Alternatives(alone, source, options, Measured).To(plan, time, stop) };
    }

    private Plan[] Measure(DecisionProcess mdp, Strategy strategy, Attractor[] sources, CancellationToken stop)
    {
        Goal goal = mdp.Problem.Question!.Goal;
        Pair[] pairs = [.. sources.Select(source => new Pair(source.Witness, goal))];
        var agent = new StrategyAgent(strategy);
        Tally[] tallies = Evaluator.PlayInInstalments(mdp.Problem, agent, pairs, options.RunsFor(pairs.Length), judgingSeed, options.Threads, stop);

        var writer = new ProtocolWriter(mdp.Problem, strategy);
        var proof = new ProtocolProof(mdp, new Budget(StepsToProveProtocols, stop));
        var diagnosis = new FailureDiagnosis(mdp, stepsForProof: 0, stop);
        int target = Array.IndexOf(strategy.Goals, goal);
        List<Plan> plans = [];
        foreach (var (source, tally) in sources.Zip(tallies))
        {
            int[] starts = [.. strategy.StatesOf(Goal.Of(source)).Where(state => strategy.ChoiceAt(state, target) is not null)];
            Verdict verdict = goal.IsMetBy(source) ? Verdict.AlreadyThere : starts.Length > 0 ? Verdict.Found : Verdict.NotFound;
            Plan plan = Plan.Of(source.Pattern, verdict, tally) with
            {
                SourceId = writer.IdOf(Goal.Of(source)),
                Steps = writer.Steps(starts, target),
                StartingSteps = starts.Length,
                Caveats = source.IsProved ? [] : [Caveat.EstimatedAttractor],
            };
            if (verdict == Verdict.Found) plan =
                proof.Judged(plan) with { LowerBound = (int)diagnosis.LeastSteps(Origin.Of(source), plan.MeanLength) };
            plans.Add(plan);
        }
        return [.. plans];
    }
}
