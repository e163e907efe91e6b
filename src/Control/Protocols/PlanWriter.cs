using System.Collections.Immutable;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Protocols;

/// <summary>Turns a strategy into a plan for each source of a question, and measures each in fresh runs.</summary>
internal sealed class PlanWriter(PlanOptions options)
{
    private const int MostAlternatives = 3, MostSourcesWithAlternatives = 4, MostAttempts = 8;
    private const int StatesForProofs = 2_000_000;
    private const double LeastUseful = 0.5;

    // The search's own random numbers must play no part in judging it.
    private readonly ulong judgingSeed = Rng.Stream(options.Seed, -1);

    /// <param name="problem">A problem with a question.</param>
    /// <param name="strategy">A strategy that has the question's goal.</param>
    /// <param name="wasExact">Whether the search solved every intervention exactly.</param>
    /// <param name="stop">Cuts short the proofs and the alternatives.</param>
    public ImmutableArray<Plan> Write(Problem problem, Strategy strategy, bool wasExact, CancellationToken stop)
    {
        Question question = problem.Question!;
        var arena = new Arena(problem);
        Attractor[] sources = [.. arena.Sources().Select(source => arena.Catalog.Attractors[source])];
        Plan[] plans = Measure(problem, strategy, sources);
        int unsolved = plans.Count(plan => plan.Verdict == Verdict.NotFound);
        HashSet<Goal> hopeless = wasExact && unsolved > 0 ? Impossibility.Hopeless(problem) : [];
        return [.. plans.Select((plan, i) =>
        {
            if (plan.Verdict == Verdict.NotFound)
            {
                var (verdict, advice) = Advisor.Explain(arena, sources[i], StatesForProofs / unsolved, hopeless.Contains(Goal.Of(sources[i])), stop);
                return plan with { Verdict = verdict, Advice = advice };
            }
            bool wantsAlternatives = plan.Verdict == Verdict.Found && options.Alternatives > 0 && plans.Length <= MostSourcesWithAlternatives;
            Problem alone = problem with { Question = question with { Sources = [sources[i].Witness] } };
            return wantsAlternatives ? plan with { Alternatives = Alternatives(alone, sources[i], plan, plans.Length, stop) } : plan;
        })];
    }

    private Plan[] Measure(Problem problem, Strategy strategy, Attractor[] sources)
    {
        Goal goal = problem.Question!.Goal;
        int runs = options.Runs ?? Math.Clamp(100_000 / sources.Length, 400, 10_000);
        Tally[] tallies = Evaluator.Play(problem, new StrategyAgent(strategy),
            [.. sources.Select(source => new Pair(source.Witness, goal))], runs, judgingSeed, options.Threads);
        var writer = new ProtocolWriter(problem, strategy);
        int target = Array.IndexOf(strategy.Goals, goal);
        return [.. sources.Zip(tallies, (source, tally) =>
        {
            int[] starts = [.. strategy.PlacesOf(Goal.Of(source)).Where(place => strategy.MoveAt(place, target) is not null)];
            return new Plan(source.Pattern, goal.IsMetBy(source) ? Verdict.AlreadyThere
                : starts.Length > 0 ? Verdict.Found : Verdict.NotFound, Chance.Of(tally.Successes(), runs))
            {
                SourceId = writer.IdOf(Goal.Of(source)),
                Steps = writer.Steps(starts, target),
                StartingSteps = starts.Length,
                MeanLength = tally.MeanLength(),
                Length95 = tally.Percentile(0.95),
                MeanFlips = tally.MeanFlips(),
                Uncovered = tally.Uncovered / (double)runs,
                Avoided = tally.Avoided / (double)runs,
            };
        })];
    }

    /// <summary>Searches again without all the genes used so far where that works, and otherwise without one of them.</summary>
    private ImmutableArray<Plan> Alternatives(Problem problem, Attractor source, Plan main, int sharing, CancellationToken stop)
    {
        using var all = CancellationTokenSource.CreateLinkedTokenSource(stop);
        all.CancelAfter(options.TimeForAlternatives / sharing);
        Problem Without(IEnumerable<GeneId> genes) =>
            problem with { Limits = problem.Limits with { Forbidden = [.. problem.Limits.Forbidden.Union(genes)] } };
        bool IsDispensable(GeneId gene) => Impossibility.StuckGenes(new Arena(Without([gene])), source, problem.Question!.Goal).Length == 0;

        GeneId[] own = [.. GenesOf(main).Where(IsDispensable)];
        List<Plan> found = [main];
        var singles = new Queue<GeneId>(own);
        bool triesAll = own.Length > 0;
        for (int attempt = 0; attempt < MostAttempts && found.Count <= Math.Min(MostAlternatives, options.Alternatives)
            && !all.IsCancellationRequested; attempt++)
        {
            if (!triesAll && singles.Count == 0) break;
            Problem narrower = Without(triesAll ? found.SelectMany(GenesOf).Distinct().Where(IsDispensable) : [singles.Dequeue()]);
            using var one = CancellationTokenSource.CreateLinkedTokenSource(all.Token);
            one.CancelAfter(options.TimeForAlternatives / sharing / MostAlternatives);
            Planner planner = LocalSearch.Run(narrower, new SearchSettings { Patience = 50, ConfirmedSamples = 2048 },
                Rng.Stream(options.Seed, attempt), options.Threads, one.Token);
            Plan other = Measure(narrower, planner.Strategy(), [source])[0];

            bool isNew = other.Verdict == Verdict.Found && other.Success.Estimate >= LeastUseful * main.Success.Estimate
                && found.TrueForAll(plan => !GenesOf(other).ToHashSet().IsSupersetOf(GenesOf(plan)));
            if (isNew) found.Add(other with { Without = [.. GenesOf(main).Except(GenesOf(other))] });
            triesAll &= isNew;
        }
        return [.. found.Skip(1).OrderByDescending(plan => Math.Round(plan.Success.Estimate, 2)).ThenBy(plan => plan.MeanLength)];
    }

    private static IEnumerable<GeneId> GenesOf(Plan plan) => plan.Steps.SelectMany(step => step.Flips).Select(flip => flip.Gene).Distinct();
}
