using System.Collections.Immutable;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Models;

namespace PbnStac.Control;

/// <summary>A strategy for a question.</summary>
/// <param name="Strategy">The best that was found.</param>
/// <param name="IsExact">Whether the search solved every intervention exactly.</param>
internal sealed record Solution(Strategy Strategy, bool IsExact);

/// <summary>Answers "which genes do I flip to turn this cell type into that one?" by search, in this process.</summary>
public static class Reprogramming
{
    // A search that finds nothing has no natural end. It gets this long, and more for each further source, up to a limit.
    private const int DefaultSeconds = 45, SecondsPerSource = 2, MostDefaultSeconds = 200;

    /// <summary>A protocol for each source.</summary>
    /// <param name="network">The model.</param>
    /// <param name="from">An attractor's id (<c>A3</c>), a state, a pattern or markers (<c>GATA1=1,PU1=0</c>); null for every attractor.</param>
    /// <param name="to">The target, named in the same way.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="stop">Ends the search, which then gives its best so far. Passing one lifts the default time limit.</param>
    /// <exception cref="InputException">A name is unknown, or matches no attractor.</exception>
    public static ImmutableArray<Plan> Plan(BooleanNetwork network, string? from, string to,
        PlanOptions? options = null, CancellationToken stop = default)
    {
        options ??= new PlanOptions();
        options = options with { HasDefaultTimeLimit = !stop.CanBeCanceled };
        using var limited = CancellationTokenSource.CreateLinkedTokenSource(stop);
        if (options.TimeLimit is { } limit) limited.CancelAfter(TimeLimits.UntilStop(limit));

        var listing = new AttractorOptions { Seed = options.Seed, Threads = options.Threads };
        var builder = new ProblemBuilder(network, options.Limits, listing, limited.Token) { TimeLimit = options.TimeLimit };
        Problem problem = builder.Ask(from is null ? null : Selector.Parse(from, network), Selector.Parse(to, network));
        return Answer(problem, options, limited.Token);
    }

    /// <summary>The one way from a question to its plans: leave out what cannot matter, search, measure, and put that back.</summary>
    /// <param name="problem">A problem with one question.</param>
    /// <param name="options">How to look.</param>
    /// <param name="stop">Signalled in time for the final measurement.</param>
    /// <param name="search">Searches somewhere else, such as on a cluster; null for this process.</param>
    internal static ImmutableArray<Plan> Answer(Problem problem, PlanOptions options, CancellationToken stop, Func<Problem, Solution>? search = null)
    {
        var reduction = Reduction.Of(problem);
        Problem searched = reduction?.Reduced ?? problem;
        Solution solution = search is null ? SearchHere(searched, options, stop) : search(searched);
        ImmutableArray<Plan> plans = Describe(searched, solution, options, stop);
        return reduction is null ? plans : new PlanLifter(reduction).Lift(plans);
    }

    /// <summary>The plans of a strategy that is already there, measured afresh.</summary>
    internal static ImmutableArray<Plan> Describe(Problem problem, Solution solution, PlanOptions options, CancellationToken stop) =>
        new PlanWriter(options).Write(problem, solution.Strategy, solution.IsExact, stop);

    internal static TimeSpan DefaultSearchTime(Question question) =>
        TimeSpan.FromSeconds(Math.Min(MostDefaultSeconds, DefaultSeconds + SecondsPerSource * (question.Sources.Length - 1)));

    private static Solution SearchHere(Problem problem, PlanOptions options, CancellationToken stop)
    {
        TimeSpan usual = DefaultSearchTime(problem.Question!);
        using var search = CancellationTokenSource.CreateLinkedTokenSource(stop);
        if (options is { TimeLimit: null, HasDefaultTimeLimit: true }) search.CancelAfter(usual);

        // Someone who allows more time than usual wants it spent on a shorter protocol.
        var settings = new SearchSettings();
        double generosity = Math.Max(1, (options.TimeLimit ?? usual) / usual);
        settings = settings with { Patience = (int)Math.Min(int.MaxValue, settings.Patience * generosity * generosity) };

        Planner planner = InProcessSearch.Run(problem, settings, options.Seed, options.Threads, search.Token, options.Progress);
        return new(planner.Strategy(), planner.IsExact);
    }
}
