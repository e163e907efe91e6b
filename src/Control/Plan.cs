using System.Collections.Immutable;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Models;

namespace PbnStac.Control;

/// <summary>What came of the search for one source.</summary>
public enum Verdict
{
    /// <summary>There is a protocol.</summary>
    Found,

    /// <summary>The source already meets the target.</summary>
    AlreadyThere,

    /// <summary>The search found nothing, which does not mean that there is nothing.</summary>
    NotFound,

    /// <summary>No strategy within the limits has any chance.</summary>
    ProvedImpossible,
}

/// <summary>A probability measured in independent runs, with its 95% Wilson interval.</summary>
/// <param name="Estimate">The share of runs.</param>
/// <param name="Low">The interval's lower end.</param>
/// <param name="High">The interval's upper end.</param>
/// <param name="Runs">The number of runs.</param>
public sealed record Chance(double Estimate, double Low, double High, int Runs)
{
    /// <summary>The standard deviations on either side of a 95% interval.</summary>
    internal const double Z95 = 1.959963984540054;

    internal static Chance Of(int successes, int runs, double z = Z95)
    {
        double share = successes / (double)runs, scale = 1 + z * z / runs;
        double middle = (share + z * z / (2.0 * runs)) / scale,
            half = z * Math.Sqrt(share * (1 - share) / runs + z * z / (4.0 * runs * runs)) / scale;
        return new(share, successes == 0 ? 0 : middle - half, successes == runs ? 1 : middle + half, runs);
    }
}

/// <summary>Giving one gene a value. The step's <see cref="ProtocolStep.Perturbation"/> says whether it is then held.</summary>
/// <param name="Gene">The gene.</param>
/// <param name="On">The value that it is given.</param>
public sealed record Flip(GeneId Gene, bool On)
{
    /// <summary>The level that it gives the <see cref="BooleanNetwork.ComponentOf(GeneId)">component</see> of its gene.</summary>
    public int LevelIn(BooleanNetwork network) => network.LevelAfter(Gene.Index, On);
}

/// <summary>Where the cell may come to rest after a step.</summary>
/// <param name="State">The state, or an oscillation's pattern; all * when the cell does not come to rest.</param>
/// <param name="AttractorId">The id of its attractor, if that is listed.</param>
/// <param name="Probability">The chance of this outcome.</param>
/// <param name="IsTarget">Whether the protocol is then finished.</param>
/// <param name="NextStep">The index of the step to take then; null at the target, and where no way on is known.</param>
public sealed record StepOutcome(Pattern State, string? AttractorId, double Probability, bool IsTarget, int? NextStep)
{
    internal bool DoesNotRest { get; init; }

    /// <summary>Which attractor it is, and a state in it; null once genes that were left out have been put back.</summary>
    internal Goal? Identity { get; init; }

    internal NetworkState? Witness { get; init; }
}

/// <summary>One intervention of a protocol.</summary>
/// <param name="State">The state that it is for, with * for genes that oscillate or do not matter.</param>
/// <param name="AttractorId">The id of that state's attractor, if it is listed.</param>
/// <param name="Flips">The genes to switch at once.</param>
/// <param name="Outcomes">Where the cell may come to rest, likeliest first.</param>
/// <param name="Measure">A few steady genes whose values tell apart the outcomes that call for different next steps.</param>
/// <param name="Samples">The runs behind the probabilities; null when they are exact.</param>
public sealed record ProtocolStep(Pattern State, string? AttractorId, ImmutableArray<Flip> Flips,
    ImmutableArray<StepOutcome> Outcomes, ImmutableArray<GeneId> Measure, int? Samples)
{
    /// <summary>Whether the genes are set once, held for a while or held for good.</summary>
    public PerturbationKind Perturbation { get; internal init; }

    /// <summary>Where no single measurement tells some outcomes apart, the genes to follow over time in single cells.</summary>
    public ImmutableArray<GeneId> Watch { get; internal init; } = [];

    /// <summary>The genes that vary in the step's attractor. If <see cref="State"/> has values for them, the step waits for those.</summary>
    public ImmutableArray<GeneId> Oscillating { get; internal init; } = [];

    internal Treatment? Treatment { get; init; }

    internal NetworkState? Witness { get; init; }

    /// <summary>The oscillating genes for whose values in <see cref="State"/> the step waits.</summary>
    internal IEnumerable<GeneId> Awaited() => Oscillating.Where(gene => State[gene] is not null);
}

/// <summary>The protocol for one source, with how it did in fresh independent runs of at most <see cref="Limits.MaxSteps"/> interventions.</summary>
public sealed record Plan
{
    internal Plan(Pattern source, Verdict verdict, Chance success) => (Source, Verdict, Success) = (source, verdict, success);

    /// <summary>The source attractor's pattern.</summary>
    public Pattern Source { get; internal init; }

    /// <summary>Its id, if it is listed.</summary>
    public string? SourceId { get; internal init; }

    /// <summary>Whether there is a protocol.</summary>
    public Verdict Verdict { get; internal init; }

    /// <summary>Where there is none, why, and which limit may be worth loosening.</summary>
    public string? Advice { get; internal init; }

    /// <summary>The steps, the first one first.</summary>
    public ImmutableArray<ProtocolStep> Steps { get; internal init; } = [];

    /// <summary>Whether every cell gets all the steps in turn, whatever becomes of it. The chance is then the share that arrives.</summary>
    public bool IsSchedule { get; internal init; }

    /// <summary>How many of the first steps are places to start.</summary>
    public int StartingSteps { get; internal init; }

    /// <summary>The chance of arriving.</summary>
    public Chance Success { get; }

    /// <summary>The mean number of interventions in the runs that arrived.</summary>
    public double? MeanLength { get; internal init; }

    /// <summary>It is proved that no run within the limits arrives with fewer interventions. Null where there is no protocol.</summary>
    public int? LowerBound { get; internal init; }

    /// <summary>Whether every fresh run arrived with just <see cref="LowerBound"/> interventions. Otherwise a shorter protocol may exist.</summary>
    public bool IsShortest => Success.Estimate == 1 && MeanLength <= LowerBound;

    /// <summary>Whether it is proved that no order of updates and no choice of rules makes the protocol fail.</summary>
    public bool IsGuaranteed { get; internal init; }

    /// <summary>The estimates that the plan rests on, beyond the sampling that its interval covers; a sentence or two each.</summary>
    public ImmutableArray<string> Caveats { get; internal init; } = [];

    /// <summary>The number of interventions that 95% of those runs did not exceed.</summary>
    public int? Length95 { get; internal init; }

    /// <summary>The mean number of flips in those runs.</summary>
    public double? MeanFlips { get; internal init; }

    /// <summary>The share of runs that left the cell where the protocol has no step, or not at rest.</summary>
    public double Uncovered { get; internal init; }

    /// <summary>The share of runs that rested in an avoided attractor, by an outcome too rare for the search to have seen.</summary>
    public double Avoided { get; internal init; }

    /// <summary>For an alternative, the genes of the main protocol that it does without.</summary>
    public ImmutableArray<GeneId> Without { get; internal init; } = [];

    /// <summary>Up to three protocols that use other genes.</summary>
    public ImmutableArray<Plan> Alternatives { get; internal init; } = [];

    /// <summary>The genes that it uses. A multi-valued one is the same gene whatever level it is given.</summary>
    internal IEnumerable<GeneId> Genes(BooleanNetwork network) =>
        Steps.SelectMany(step => step.Flips).Select(flip => network.ComponentOf(flip.Gene).Genes.First()).Distinct();

    internal static Plan Of(Pattern source, Verdict verdict, Tally tally) => new(source, verdict, Chance.Of(tally.Successes(), tally.Runs))
    {
        MeanLength = tally.MeanLength(),
        Length95 = tally.Percentile(0.95),
        MeanFlips = tally.MeanFlips(),
        Uncovered = tally.Uncovered / (double)tally.Runs,
        Avoided = tally.Avoided / (double)tally.Runs,
    };
}
