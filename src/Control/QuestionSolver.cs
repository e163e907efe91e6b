using System.Collections.Immutable;
using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Control.Schedules;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;

namespace PbnStac.Control;

/// <summary>Finds a strategy somewhere else, such as on a cluster.</summary>
internal delegate Strategy RemoteSearch(Problem problem, int patience);

/// <summary>Chooses the kind of protocol that a question calls for, and finds it.</summary>
/// <param name="problem">A problem with one question.</param>
/// <param name="options">How to look.</param>
/// <param name="search">Null searches in this process.</param>
/// <param name="searchStop">Ends the search.</param>
/// <param name="stop">Also cuts short the final runs, the proofs and the alternatives.</param>
internal sealed class QuestionSolver(
    Problem problem, PlanOptions options, RemoteSearch? search, CancellationToken searchStop, CancellationToken stop)
{
    // A schedule begins with the likeliest paths of so many sources' own protocols, which get a short search.
    private const int SourcesForProposals = 4, PatienceForProposals = 100;

    private readonly DecisionProcess mdp = new(problem, stop);

    private TimeSpan Limit => options.TimeLimit ?? TimeLimits.DefaultFor(problem.Question!);

    /// <summary>A plan for each of the question's origins, in order.</summary>
    public ImmutableArray<Plan> Solve()
    {
        if (options.Schedule) return OneScheduleForAll(mdp.Origins());
        return problem.Limits.Perturbation == PerturbationKind.Instant ? WithMeasurements(problem) : WithHeldGenes(mdp.Origins());
    }

    /// <summary>Protocols that branch on what is measured after each step.</summary>
    private ImmutableArray<Plan> WithMeasurements(Problem asked)
    {
        Strategy Usual() => search?.Invoke(asked, Patience()) ?? SearchHere(asked, Patience());
        Strategy strategy = options.Guide is { } network ? GuidedSearch.Run(asked, network, options, Usual, searchStop) : Usual();
        return new PlanWriter(options).Write(asked, strategy, stop);
    }

    /// <summary>One guaranteed step where there is one, and otherwise the best sequence.</summary>
    private ImmutableArray<Plan> WithHeldGenes(Origin[] origins)
    {
        var writer = new ScheduleWriter(mdp, options, origins.Length, stop);
        using CancellationTokenSource firstPart = FirstPart(TimeLimits.ForGuarantees(Limit));
        var guaranteed = new GuaranteedSteps(mdp, writer, options, firstPart.Token);
        Plan?[] plans = [.. origins.Select(origin => guaranteed.PlanFor(origin, origins.Length))];
        int[] open = [.. Enumerable.Range(0, origins.Length).Where(i => plans[i] is null)];
        if (open.Length > 0 && problem.Limits.Perturbation == PerturbationKind.Temporary && problem.Question!.Start is null)
        {
            foreach (var (i, plan) in open.Zip(WithMeasurements(From(open.Select(i => origins[i]))))) plans[i] = plan;
        }
        else foreach (int i in open) plans[i] = writer.Write(origins[i], ScheduleFor([origins[i]], proposals: []));
        return [.. plans.OfType<Plan>()];
    }

    private ImmutableArray<Plan> OneScheduleForAll(Origin[] origins)
    {
        var writer = new ScheduleWriter(mdp, options, origins.Length, stop);
        using CancellationTokenSource firstPart = FirstPart(TimeLimits.ForGuarantees(Limit));
        Treatment[]? guaranteed = mdp.Switches.AreHolds ? new GuaranteedSteps(mdp, writer, options, firstPart.Token).For(origins)
            .FirstOrDefault() : null;
        Treatment[] schedule = guaranteed ?? ScheduleFor(origins, LikeliestPaths(origins));
        options.Progress?.Invoke("Checking the schedule");
        return [.. origins.Select(origin => writer.Write(origin, schedule, isGuaranteed: guaranteed is not null))];
    }

    /// <summary>Ends a part of the search early, so that time is left for the next if it finds nothing.</summary>
    private CancellationTokenSource FirstPart(TimeSpan time)
    {
        var part = CancellationTokenSource.CreateLinkedTokenSource(searchStop);
        part.CancelAfter(time);
        return part;
    }

    private Treatment[] ScheduleFor(Origin[] origins, List<Treatment[]> proposals)
    {
        options.Progress?.Invoke("Searching for a schedule");
        return new ScheduleSearch(mdp, origins, options.Seed, searchStop).Run(proposals);
    }

    private List<Treatment[]> LikeliestPaths(Origin[] origins)
    {
        if (problem.Limits.Perturbation == PerturbationKind.Permanent || problem.Question!.Start is not null) return [];
        Origin[] some = [.. origins.Where(origin => !problem.Question.Goal.IsMetBy(origin.Attractor!)).Take(SourcesForProposals)];
        if (some.Length == 0) return [];

        using CancellationTokenSource brief = FirstPart(TimeLimits.ForProposals(Limit));
        Strategy strategy = InProcessSearch.Run(From(some), new SearchSettings { Patience = PatienceForProposals }, options.Seed, options.Threads,
            brief.Token).Strategy();
        return [.. some.Select(origin => LikeliestPath(strategy, strategy.StatesOf(Goal.Of(origin.Attractor!)).FirstOrDefault(-1)))];
    }

    private Treatment[] LikeliestPath(Strategy strategy, int state)
    {
        List<Treatment> path = [];
        HashSet<int> met = [state];
        while (state >= 0 && strategy.ChoiceAt(state, 0) is { } choice)
        {
            path.Add(mdp.Switches.TreatmentOf(strategy.States[state].View, choice.Flips));
            state = choice.Outcomes.OrderByDescending(outcome => outcome.Probability).Select(outcome => outcome.To).FirstOrDefault(met.Add, -1);
        }
        return [.. path];
    }

    private Problem From(IEnumerable<Origin> origins) =>
        problem with { Question = problem.Question! with { Sources = [.. origins.Select(origin => origin.Attractor!.Witness)] } };

    private Strategy SearchHere(Problem asked, int patience) =>
        InProcessSearch.Run(asked, new SearchSettings { Patience = patience }, options.Seed, options.Threads, searchStop, options.Progress)
            .Strategy();

    /// <summary>Someone who allows more time than usual wants it spent on a shorter protocol.</summary>
    private int Patience()
    {
        double generosity = Math.Max(1, Limit / TimeLimits.DefaultFor(problem.Question!));
        return (int)Math.Min(int.MaxValue, new SearchSettings().Patience * generosity * generosity);
    }
}
