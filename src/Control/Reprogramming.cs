using System.Collections.Immutable;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Control.Search;
using PbnStac.Dynamics;
using PbnStac.Models;

namespace PbnStac.Control;

/// <summary>Answers "which genes do I flip to turn this cell type into that one?" by search, in this process.</summary>
public static class Reprogramming
{
    /// <summary>A protocol for each source.</summary>
    /// <param name="network">The model.</param>
    /// <param name="from">An attractor's id (<c>A3</c>), a state, a pattern or markers (<c>GATA1=1,PU1=0</c>); null for every attractor.</param>
    /// <param name="to">The target, named in the same way.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="stop">Ends the search, which then gives its best so far. Without one, it ends after 45 s, or later for many sources.</param>
    /// <exception cref="InputException">A name is unknown, or matches no attractor.</exception>
    public static ImmutableArray<Plan> Plan(BooleanNetwork network, string? from, string to,
        PlanOptions? options = null, CancellationToken stop = default)
    {
        options ??= new PlanOptions();
        Problem problem = new ProblemBuilder(network, options.Limits, new AttractorOptions { Seed = options.Seed, Threads = options.Threads }, stop)
            .Ask(from is null ? null : Selector.Parse(from, network), Selector.Parse(to, network));
        using var search = CancellationTokenSource.CreateLinkedTokenSource(stop);
        if (!stop.CanBeCanceled) search.CancelAfter(DefaultSearchTime(problem.Question!));
        Planner planner = LocalSearch.Run(problem, new SearchSettings(), options.Seed, options.Threads, search.Token);
        return new PlanWriter(options).Write(problem, planner.Strategy(), planner.IsExact, stop);
    }

    /// <summary>A search that finds nothing has no natural end.</summary>
    internal static TimeSpan DefaultSearchTime(Question question) => TimeSpan.FromSeconds(Math.Min(200, 45 + 2 * (question.Sources.Length - 1)));
}
