using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Simulation;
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
    private readonly Dictionary<Goal, int[]> placesOf;

    private AllPairs(RunData run)
    {
        strategy = run.Checkpoint.Strategy;
        problem = run.Problem().WithAttractorsOf(strategy);
        mdp = new DecisionProcess(problem);
        book = new ProtocolBook([.. problem.Attractors.Select(Cell.Of)]);
        cellOf = problem.Attractors.Index().ToDictionary(known => known.Item.Identity, known => known.Index);
        placesOf = problem.Attractors.ToDictionary(known => known.Identity, known => strategy.StatesOf(known.Identity));
    }

    public static Survey Survey(RunData run, PlanOptions options, CancellationToken stop)
    {
        var all = new AllPairs(run);
        Pair[] pairs = Evaluator.PairsOf(all.mdp);
        Pair[] reachable = [.. Evaluation.ReachableBy(all.strategy, all.mdp, pairs)];
        Dictionary<Pair, Tally> tallies = reachable.Zip(all.Play(reachable, options, stop)).ToDictionary();
        Dictionary<Pair, Route> lacking =
            all.Explain([.. pairs.Except(reachable)], stop);
        Target[] targets = [.. pairs.GroupBy(pair => pair.Goal).Select(same => all.TargetOf(same.Key, same, tallies, lacking))];
        return new(all.problem, all.book, targets, Data.Survey.Judge(run, all.problem, options, stop));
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
            Goal source = Goal.Of(SourceOf(pair));
            int[] starts = [.. placesOf[source].Intersect(places)];
            double length = starts.Sum(place => forecast[place].Chance * forecast[place].Length) / starts.Sum(place => forecast[place].Chance);
            return new Route(cellOf[source], Verdict.Found)
            {
                Guide = guide,
                Starts = Array.ConvertAll(starts, place => Array.BinarySearch(places, place)),
                Calculated = double.IsFinite(length) ? length : null,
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
                Attractor source = SourceOf(pair);
                var (verdict, advice) = diagnosis.Explain(Origin.Of(source));
                routes[pair] = new Route(cellOf[Goal.Of(source)], verdict) { Advice = advice };
            }
        }
        return routes;
    }

    private Attractor SourceOf(Pair pair) => mdp.RestingStates[mdp.Catalog.Locate(pair.Source)].Attractor;
}
