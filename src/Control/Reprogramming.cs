using System.Collections.Immutable;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Models;

namespace PbnStac.Control;

/// <summary>Answers "which genes do I flip to turn this cell type into that one?" by search, in this process.</summary>
public static class Reprogramming
{
    /// <summary>A protocol for each source.</summary>
    /// <param name="network">The model.</param>
    /// <param name="from">
    /// An attractor's id (<c>A3</c>), a state, a pattern or markers (<c>GATA1=1,PU1=0</c>); null for every attractor. With held genes or a schedule
    /// also <c>any</c>, or a state in no attractor.
    /// </param>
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
        var builder = new ProblemBuilder(network, options.Limits, listing, limited.Token)
        {
            TimeLimit = options.TimeLimit,
            IsForPlan = true,
            IsSchedule = options.Schedule,
        };
        Problem problem = builder.Ask(from is null ? null : Selector.Parse(from, network), Selector.Parse(to, network));
        return Answer(problem, options, limited.Token);
    }

    /// <summary>The one way from a question to its plans: leave out what cannot matter, search, measure, and put that back.</summary>
    /// <param name="problem">A problem with one question.</param>
    /// <param name="options">How to look.</param>
    /// <param name="stop">Signalled in time for the final measurement.</param>
    /// <param name="search">Searches somewhere else, such as on a cluster; null for this process.</param>
    internal static ImmutableArray<Plan> Answer(Problem problem, PlanOptions options, CancellationToken stop, RemoteSearch? search = null)
    {
        problem = problem with { UsesPseudoAttractors = false };
        var reduction = Reduction.Of(problem);
        Problem searched = reduction?.Reduced ?? problem;

        using var searchStop = CancellationTokenSource.CreateLinkedTokenSource(stop);
        if (options is { TimeLimit: null, HasDefaultTimeLimit: true }) searchStop.CancelAfter(TimeLimits.DefaultFor(problem.Question!));
        ImmutableArray<Plan> plans = new QuestionSolver(searched, options, search, searchStop.Token, stop).Solve();
        return reduction is null ? plans : new PlanLifter(reduction).Lift(plans);
    }

    /// <summary>The plans of a trained strategy, measured afresh.</summary>
    /// <remarks>
    /// Training flips an oscillation only in its pseudo-attractor states and seeks no guarantee for holds, so such questions are searched again.
    /// </remarks>
    internal static ImmutableArray<Plan> Describe(Problem problem, Strategy strategy, PlanOptions options, CancellationToken stop)
    {
        bool servesAsItIs = problem.Limits.Perturbation == PerturbationKind.Instant && !options.Schedule && strategy.HasOnlyFixedPoints();
        return servesAsItIs || stop.IsCancellationRequested ? new PlanWriter(options).Write(problem, strategy, stop) : Answer(problem, options, stop);
    }
}
