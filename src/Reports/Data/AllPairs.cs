using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Reports.Data;

/// <summary>Surveys a run that was trained for every pair of attractors.</summary>
internal sealed class AllPairs
{
    private const int RunsInAll = 2_000_000, FewestRuns = 100, MostRuns = 10_000, StepsForProofs = 20_000_000, LeastStepsForProof = 10_000;

    private static readonly TimeSpan TimeForRuns = TimeSpan.FromSeconds(6), TimeForProofs = TimeSpan.FromSeconds(4);

    private readonly Problem problem;
    private readonly Strategy strategy;
    private readonly DecisionProcess mdp;
    private readonly ProtocolBook book;
    private readonly Dictionary<Goal, int> cellOf;
    private readonly Dictionary<Goal, int> stateOf;

    private AllPairs(RunData run)
    {
        strategy = OnePhaseEach.Of(run.Checkpoint.Strategy);
        problem = run.Problem().WithAttractorsOf(strategy) with { UsesPseudoAttractors = false };
        mdp = new DecisionProcess(problem);
        book = new ProtocolBook([.. problem.Attractors.Select(known => Cell.Of(known, mdp))]);
        cellOf = problem.Attractors.Index().ToDictionary(known => known.Item.Identity, known => known.Index);
        stateOf = strategy.States.Index().ToDictionary(state => state.Item.Attractor, state => state.Index);
    }

    public static Survey Survey(RunData run, PlanOptions options, CancellationToken stop)
    {
        var all = new AllPairs(run);
        Pair[] pairs = Evaluator.PairsOf(all.mdp);
        Pair[] reachable = [.. Evaluation.ReachableBy(all.strategy, all.mdp, pairs)];
        Dictionary<Pair, Tally> tallies = reachable.Zip(all.Play(reachable, options, stop)).ToDictionary();
        Dictionary<Pair, Route> lacking = all.Explain([.. pairs.Except(reachable)], stop);
        Target[] targets = [.. pairs.GroupBy(pair => pair.Goal).Select(same => all.TargetOf(same.Key, same, tallies, lacking))];

        // What train printed is true of these protocols only where no phase was chosen for them.
        Evaluation? printed = ReferenceEquals(all.strategy, run.Checkpoint.Strategy) ? run.Result?.Refined : null;
        return new(all.problem, all.book, targets)
        {
            Overall = printed ?? Data.Survey.Judge(all.problem, all.strategy, options, stop),
            Caveats = [.. all.Caveats()],
        };
    }

    private IEnumerable<string> Caveats()
    {
        ProtocolStep[] steps = [.. book.Steps.Select(step => step.Step)];
        bool IsAtSimulatedMoment(ProtocolStep step) => !step.State.IsState && !RandomMoments.AreExactIn(AttractorAt(step.Witness!));
        if (book.Cells.Any(cell => !cell.Known!.IsProved)) yield return Caveat.EstimatedAttractor;
        if (steps.Any(IsAtSimulatedMoment)) yield return Caveat.SimulatedMoment;
        if (!problem.Limits.Avoid.IsEmpty && steps.Any(step => step.Samples is not null)) yield return Caveat.AvoidedIsEstimated;
    }

    // One guide holds the steps from every place, since the protocols for one target differ only in where they begin.
    private Target TargetOf(Goal target, IEnumerable<Pair> pairs, Dictionary<Pair, Tally> tallies, Dictionary<Pair, Route> lacking)
    {
        int goal = Array.IndexOf(strategy.Goals, target);
        int[] places = goal < 0 ? [] : [.. Enumerable.Range(0, strategy.States.Length).Where(place => strategy.ChoiceAt(place, goal) is not null)];
        int guide = book.Add(new ProtocolWriter(problem, strategy).Steps(places, goal));
        (double Chance, double Length)[] forecast = goal < 0 ? [] : strategy.Forecast(goal);
        return new(book.Cells[cellOf[target]].Name, cellOf[target], [.. pairs.Select(pair =>
        {
            if (lacking.TryGetValue(pair, out Route? none)) return none;
            Goal source = Goal.Of(AttractorAt(pair.Source));
            (double chance, double length) = forecast[stateOf[source]];
            return new Route(cellOf[source], Verdict.Found)
            {
                Guide = guide,
                Start = Array.BinarySearch(places, stateOf[source]),
                Calculated = chance > 0 ? length : null,
                Trials = Trials.Of(tallies[pair]),
            };
        })]);
    }

    /// <summary>Plays in batches until the runs are enough or the time is up, so that a slow model still gets its report soon.</summary>
    private Tally[] Play(Pair[] pairs, PlanOptions options, CancellationToken stop)
    {
        if (pairs.Length == 0) return [];
        using var enough = CancellationTokenSource.CreateLinkedTokenSource(stop);
        if (options.Runs is null) enough.CancelAfter(TimeForRuns);
        int wanted = options.Runs
            ?? Math.Clamp(RunsInAll / pairs.Length, FewestRuns, MostRuns), first = Math.Min(wanted, Evaluation.RunsFor(pairs.Length));
        var agent = new StrategyAgent(strategy);
        Tally[] Batch(int made, int runs) =>
            Evaluator.Play(problem, agent, pairs, runs, Rng.Stream(Rng.Stream(options.Seed, -1), made), options.Threads);

        Tally[] tallies = Batch(0, first);
        for (int made = first; made < wanted && !enough.IsCancellationRequested; made = tallies[0].Runs)
            tallies = [.. tallies.Zip(Batch(made, Math.Min(Math.Min(made, 2 * first), wanted - made)), (a, b) => Tally.Sum([a, b]))];
        return tallies;
    }

    private Dictionary<Pair, Route> Explain(Pair[] pairs, CancellationToken stop)
    {
        using var enough = CancellationTokenSource.CreateLinkedTokenSource(stop);
        enough.CancelAfter(TimeForProofs);
        Dictionary<Pair, Route> routes = [];
        foreach (var same in pairs.GroupBy(pair => pair.Goal))
        {
            var asked = new DecisionProcess(problem with { Question = new Question([], HasAllSources: true, same.Key, []) });
            var diagnosis = new FailureDiagnosis(asked, Math.Max(LeastStepsForProof, StepsForProofs / pairs.Length), enough.Token);
            foreach (Pair pair in same)
            {
                Attractor source = AttractorAt(pair.Source);
                var (verdict, advice) = diagnosis.Explain(Origin.Of(source));
                routes[pair] = new Route(cellOf[Goal.Of(source)], verdict) { Advice = advice };
            }
        }
        return routes;
    }

    private Attractor AttractorAt(NetworkState witness) => mdp.RestingStates[mdp.Catalog.Locate(witness)].Attractor;
}
