using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;

namespace PbnStac.Reports.Data;

/// <summary>Every protocol of a run or a question, and how each did in fresh runs.</summary>
/// <param name="Problem">The problem, with the attractors that training added.</param>
/// <param name="Book">The cell types and the steps.</param>
/// <param name="Targets">Every attractor that is not avoided, or the question's one target.</param>
internal sealed record Survey(Problem Problem, ProtocolBook Book, Target[] Targets)
{
    public Route[] Routes { get; } = [.. Targets.SelectMany(target => target.Routes)];

    /// <summary>A run's strategy over all its pairs; null without a run.</summary>
    public Evaluation? Overall { get; init; }

    /// <summary>Whether the protocols come from a new search, rather than from the run's strategy.</summary>
    public bool IsSearchedAgain { get; init; }

    /// <summary>The estimates that some protocols rest on.</summary>
    public string[] Caveats { get; init; } = [];

    public Route[] Found => [.. Routes.Where(route => route.Verdict == Verdict.Found)];

    /// <summary>Whether there are protocols, and none of them branches on a measurement.</summary>
    public bool HasOnlySchedules => Found is [_, ..] found && found.All(route => route.Plan is { IsSchedule: true });

    public int Count(Verdict verdict) => Routes.Count(route => route.Verdict == verdict);

    /// <summary>The figures that <c>evaluate</c> would give.</summary>
    public static Evaluation Judge(Problem problem, Strategy strategy, PlanOptions options, CancellationToken stop) =>
        Evaluation.Of(problem, new StrategyAgent(strategy), strategy, runs: null, Rng.Stream(options.Seed, long.MaxValue), options.Threads, stop);
}

/// <summary>Where to go, and the ways there.</summary>
/// <param name="Name">For people.</param>
/// <param name="Cell">Its number in the book; null for markers.</param>
/// <param name="Routes">One for each source.</param>
internal sealed record Target(string Name, int? Cell, Route[] Routes);

/// <summary>One source's way to one target.</summary>
/// <param name="Source">The source's number in the book.</param>
/// <param name="Verdict">Whether there is a protocol.</param>
internal sealed record Route(int Source, Verdict Verdict)
{
    /// <summary>Where there is no protocol, why.</summary>
    public string? Advice { get; init; }

    /// <summary>The number of the guide that holds the steps.</summary>
    public int Guide { get; init; }

    /// <summary>The guide's row to begin with.</summary>
    public int Start { get; init; }

    /// <summary>The expected length by the steps' probabilities, where fresh runs are too few to give it well.</summary>
    public double? Calculated { get; init; }

    public Trials? Trials { get; init; }

    /// <summary>For a question, the plan with its proofs and caveats.</summary>
    public Plan? Plan { get; init; }

    public Route[] Alternatives { get; init; } = [];

    public bool IsGuaranteed => Plan is { IsGuaranteed: true };

    public double? Length => Calculated ?? Trials?.MeanLength;
}

/// <summary>How a protocol did in fresh runs; the fields are those of <see cref="Plan"/>.</summary>
internal sealed record Trials(Chance Success, double? MeanLength, int? Length95, double Uncovered, double Avoided)
{
    public static Trials Of(Plan plan) => new(plan.Success, plan.MeanLength, plan.Length95, plan.Uncovered, plan.Avoided);

    public static Trials Of(Tally tally) =>
        new(Chance.Of(tally.Successes(), tally.Runs), tally.MeanLength(), tally.Percentile(0.95),
            tally.Uncovered / (double)tally.Runs, tally.Avoided / (double)tally.Runs);
}
