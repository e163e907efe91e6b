using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;
using PbnStac.Storage;

namespace PbnStac.Reports.Data;

/// <summary>Every protocol of a run, and how each did in fresh runs.</summary>
/// <param name="Problem">The problem, with the attractors that training added.</param>
/// <param name="Book">The cell types and the steps.</param>
/// <param name="Targets">Every attractor that is not avoided, or the question's one target.</param>
/// <param name="Overall">The refined strategy over all pairs.</param>
internal sealed record Survey(Problem Problem, ProtocolBook Book, Target[] Targets, Evaluation Overall)
{
    public Route[] Routes { get; } = [.. Targets.SelectMany(target => target.Routes)];

    public Route[] Found => [.. Routes.Where(route => route.Verdict == Verdict.Found)];

    public int Count(Verdict verdict) => Routes.Count(route => route.Verdict == verdict);

    /// <summary>The figures that <c>train</c> printed, or where it did not get so far, those that <c>evaluate</c> would.</summary>
    public static Evaluation Judge(RunData run, Problem problem, PlanOptions options, CancellationToken stop) => run.Result?.Refined
        ?? Evaluation.Of(problem, new StrategyAgent(run.Checkpoint.Strategy), run.Checkpoint.Strategy,
            runs: null, Rng.Stream(options.Seed, long.MaxValue), options.Threads, stop);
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

    /// <summary>The guide's rows to begin with: several for an oscillating source.</summary>
    public int[] Starts { get; init; } = [];

    /// <summary>The expected length by the steps' probabilities, where fresh runs are too few to give it well.</summary>
    public double? Calculated { get; init; }

    public Trials? Trials { get; init; }

    /// <summary>For an alternative, the genes that it does without.</summary>
    public int[] Without { get; init; } = [];

    public Route[] Alternatives { get; init; } = [];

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
