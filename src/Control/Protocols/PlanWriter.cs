using System.Collections.Immutable;
using PbnStac.Control.Heuristics;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Simulation;

namespace PbnStac.Control.Protocols;

/// <summary>Turns a strategy into a plan for each source of a question, and measures each in fresh runs.</summary>
internal sealed class PlanWriter(PlanOptions options)
{
    private const int MostSourcesWithAlternatives = 4;

    // The states that may be enumerated to prove that there is no protocol, shared among the sources that have none.
    private const int StatesForProofs = 2_000_000;

    // The fresh runs of all sources together, and the limits for one. More runs narrow the intervals.
    private const int RunsInAll = 100_000, FewestRuns = 400, MostRuns = 10_000;

    // The search's own random numbers must play no part in judging it.
    private readonly ulong judgingSeed = Rng.Stream(options.Seed, -1);

    /// <param name="problem">A problem with a question.</param>
    /// <param name="strategy">A strategy that has the question's goal.</param>
    /// <param name="wasExact">Whether the search solved every intervention exactly.</param>
    /// <param name="stop">Cuts short the runs, the proofs and the alternatives.</param>
    public ImmutableArray<Plan> Write(Problem problem, Strategy strategy, bool wasExact, CancellationToken stop)
    {
        var mdp = new DecisionProcess(problem);
        Attractor[] sources = [.. mdp.Sources().Select(source => mdp.Catalog.Attractors[source])];
        options.Progress?.Invoke("Checking the plan");
        Plan[] plans = Measure(problem, strategy, sources, stop);

        int unsolved = plans.Count(plan => plan.Verdict == Verdict.NotFound);
        HashSet<Goal> hopeless = wasExact && unsolved > 0 ? ImpossibilityProofs.Hopeless(problem) : [];
        foreach (var (i, source) in sources.Index())
        {
            if (plans[i].Verdict == Verdict.NotFound)
            {
                var (verdict, advice) = FailureDiagnosis.Explain(mdp, source, StatesForProofs / unsolved, hopeless.Contains(Goal.Of(source)), stop);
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
        var alternatives = new Alternatives(alone, source, options, (narrower, strategy) => Measure(narrower, strategy, [source], stop)[0]);
        return plan with { Alternatives = alternatives.To(plan, time, stop) };
    }

    private Plan[] Measure(Problem problem, Strategy strategy, Attractor[] sources, CancellationToken stop)
    {
        Goal goal = problem.Question!.Goal;
        int runs = options.Runs ?? Math.Clamp(RunsInAll / sources.Length, FewestRuns, MostRuns);
        Pair[] pairs = [.. sources.Select(source => new Pair(source.Witness, goal))];
        Tally[] tallies = Evaluator.PlayInInstalments(problem, new StrategyAgent(strategy), pairs, runs, judgingSeed, options.Threads, stop);

        var mdp = new DecisionProcess(problem);
        var writer = new ProtocolWriter(problem, strategy);
        int target = Array.IndexOf(strategy.Goals, goal);
        return [.. sources.Zip(tallies, (source, tally) =>
        {
            int[] starts = [.. strategy.StatesOf(Goal.Of(source)).Where(place => strategy.ChoiceAt(place, target) is not null)];
            Verdict verdict = goal.IsMetBy(source) ? Verdict.AlreadyThere : starts.Length > 0 ? Verdict.Found : Verdict.NotFound;
            var plan = new Plan(source.Pattern, verdict, Chance.Of(tally.Successes(), tally.Runs))
            {
                SourceId = writer.IdOf(Goal.Of(source)),
                Steps = writer.Steps(starts, target),
                StartingSteps = starts.Length,
                MeanLength = tally.MeanLength(),
                Length95 = tally.Percentile(0.95),
                MeanFlips = tally.MeanFlips(),
                Uncovered = tally.Uncovered / (double)tally.Runs,
                Avoided = tally.Avoided / (double)tally.Runs,
            };
            return verdict == Verdict.Found ? WithLowerBound(plan, mdp, source) : plan;
        })];
    }

    private static Plan WithLowerBound(Plan plan, DecisionProcess mdp, Attractor source)
    {
        int bound = (int)LandmarkBound.From(mdp, source.Pattern).Steps;
        return plan with { LowerBound = bound, IsShortest = plan.Success.Estimate == 1 && plan.MeanLength <= bound };
    }
}
