using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;
using PbnStac.Reports.Pathways;
using PbnStac.Reports.Prose;
using PbnStac.Storage;

namespace PbnStac.Reports.Data;

/// <summary>What the page's scripts draw from. What grows with the number of pairs is packed into arrays, which data.js unpacks.</summary>
/// <remarks>The page knows only the genes that users know: the network's components.</remarks>
internal sealed record PageData(
    bool IsQuestion, PerturbationKind Kind, int MaxSteps, string[] Genes, string?[] Labels, int[] Levels, object[] Cells, object[] Steps,
    List<int[][]> Guides, object[] Targets, List<Chance> Chances, List<string> Texts, GeneUse[] GeneUse)
{
    // A schedule's outcomes are shown by so many of the target's markers.
    private const int MostMarkersShown = 8;

    public bool HasOnlySchedules { get; init; }

    public int[] Markers { get; init; } = [];

    /// <summary>The run's folder as it is typed; null without a run, which then has no agents and no history.</summary>
    public string? Folder { get; init; }

    public object[] Agents { get; init; } = [];

    public HistoryPoint[] History { get; init; } = [];

    public ComparedRun[] Beside { get; init; } = [];

    /// <summary>Without the losses that JSON has no number for.</summary>
    public static HistoryPoint[] Drawable(IEnumerable<HistoryPoint> history) =>
        [.. history.Select(point => double.IsFinite(point.Loss ?? 0) ? point : point with { Loss = null })];

    public static PageData Of(RunData run, Survey survey, string folder) => Of(survey) with
    {
        // A run on sampled pairs has no target of its own, so the command that the page suggests has to name it.
        Folder = Words.Quoted(folder)
            + (run.Request.IsSampled ? $" --to {survey.Problem.Network.Format(survey.Problem.Question!.Goal.First!)}" : ""),
        Agents =
        [
            run.Request.IsSampled
                ? Agent("With quick search", run.Result?.Refined ?? new Evaluation(0, 0, new Tally(), new Tally()))
                : Agent(survey.IsSearchedAgain ? "The run's own search" : "Protocols of this report", survey.Overall!),
            .. run.Result is null ? [] : new[] { Agent("Neural network alone", run.Result.Network) },
        ],
        History = Drawable(run.Checkpoint.History),
    };

    public static PageData Of(Survey survey)
    {
        Problem problem = survey.Problem;
        BooleanNetwork network = problem.Network;
        Pool<Chance, Chance> chances = new();
        Pool<string, string> texts = new();
        var influences = new Influences(CompiledNetwork.Of(network));
        int NumberOf(string text) => texts.Add(text, text);

        object?[] Packed(Route route) => route.Trials is { } trials
            ? [route.Source, route.Verdict, route.Guide, route.Start, chances.Add(trials.Success, trials.Success),
                Rounded(route.Calculated), Rounded(trials.MeanLength), trials.Length95, .. Rare(route)]
            : [route.Source, route.Verdict, route.Advice is null ? null : NumberOf(route.Advice)];
        object?[] Rare(Route route) => route is { Trials: { Uncovered: 0, Avoided: 0 }, Plan: null }
            ? []
            : [route.Trials!.Uncovered, route.Trials.Avoided, .. route.Plan is { } plan ? new[] { Judgement(route, plan) } : []];
        object Judgement(Route route, Plan plan) => new
        {
            plan.IsGuaranteed,
            plan.IsSchedule,
            plan.IsShortest,
            plan.LowerBound,
            Caveats = plan.Caveats.Select(NumberOf).ToArray(),
            Pathway = PathwayWriter.Of(plan, network, problem.Question!.Goal.Pattern, influences),
            Without = GenesOf(plan.Without, network),
            Alternatives = Array.ConvertAll(route.Alternatives, Packed),
        };

        return new(
            problem.Question is not null,
            problem.Limits.Perturbation,
            problem.Limits.MaxSteps,
            [.. network.Components.Select(gene => gene.Name)],
            [.. network.Components.Select(Words.LabelOf)],
            [.. network.Components.Select(gene => gene.MaxLevel)],
            [.. survey.Book.Cells.Select(cell => PackedCell(cell, network))],
            [.. survey.Book.Steps.Select(step => PackedStep(step, network))],
            survey.Book.Guides,
            [.. survey.Targets.Select(target => new { target.Name, target.Cell, Routes = Array.ConvertAll(target.Routes, Packed) })],
            chances.Items,
            texts.Items,
            Data.GeneUse.Of(survey))
        {
            HasOnlySchedules = survey.HasOnlySchedules,
            Markers = problem.Question?.Goal is { First: null } goal
                ? [.. network.ComponentsOf(goal.Pattern.HeldGenes()).Select(gene => gene.Index).Take(MostMarkersShown)]
                : [],
        };
    }

    private static object PackedCell(Cell cell, BooleanNetwork network) => new
    {
        cell.Name,
        Pattern = Values(cell, network),
        cell.Selector,
        Kind = KindOf(cell),
        Basin = cell.Known?.Basin ?? 0,
        cell.IsStart,
        cell.IsTarget,
        cell.IsAvoided,
        IsEstimated = cell.Known is { IsProved: false },
    };

    private static object?[] PackedStep(BookStep packed, BooleanNetwork network)
    {
        ProtocolStep step = packed.Step;
        object?[] usual =
        [
            packed.Cell, step.Flips.Select(flip => PackedFlip(flip, network)), GenesOf(step.Measure, network), step.Samples, packed.Outcomes,
            step.Outcomes.Select(outcome => outcome.Probability),
        ];
        if (step.Oscillating.IsEmpty && step.Watch.IsEmpty) return usual;

        // The phase is null where nothing oscillates, and empty where any moment will do.
        IEnumerable<int> awaited = step.Awaited().Select(gene => gene.Index);
        string? phase = step.Oscillating.IsEmpty ? null : string.Join(", ", Models.Naming.Markers.InWords(step.State, awaited, network));
        return [.. usual, phase, GenesOf(step.Watch, network)];
    }

    private static int[] GenesOf(IEnumerable<GeneId> genes, BooleanNetwork network) =>
        [.. network.ComponentsOf(genes.Select(gene => gene.Index)).Select(gene => gene.Index)];

    /// <summary>One value a gene: its level, * for one that oscillates, ? for one left open, or a range such as "1 to 2".</summary>
    private static object Values(Cell cell, BooleanNetwork network)
    {
        HashSet<int> open = [.. cell.Open];
        IEnumerable<string> values = network.Components.Select(gene => gene.RangeIn(cell.Identity.Pattern) switch
        {
            var (low, high) when low == high => $"{low}",
            _ when gene.Positions.Any(open.Contains) => "?",
            (0, int high) when high == gene.MaxLevel => "*",
            var (low, high) => $"{low} to {high}",
        });
        return network.IsMultiValued ? values.ToArray() : string.Concat(values);
    }

    /// <summary>The gene, or its complement where it is lowered; for a multi-valued gene, that and the level.</summary>
    private static object PackedFlip(Flip flip, BooleanNetwork network)
    {
        Component gene = network.ComponentOf(flip.Gene);
        int signed = flip.On ? gene.Index : ~gene.Index;
        return gene.MaxLevel == 1 ? signed : new[] { signed, network.LevelAfter(flip.Gene.Index, flip.On) };
    }

    private static object Agent(string name, Evaluation evaluation) =>
        new
        {
            name,
            evaluation.All.Runs,
            evaluation.All.Lengths,
            MeanLength = evaluation.All.MeanLength(),
            FailureRate = evaluation.All.FailureRate(),
            MeanFlips = evaluation.All.MeanFlips()
        };

    private static string KindOf(Cell cell) => cell switch
    {
        { IsStart: true } => "where the cells begin",
        { IsFixedPoint: true } => "fixed point",
        { Oscillates: false } => "steady in the genes that matter",
        { Known.IsProved: false } => "oscillation (estimated)",
        { Known.Size: int size } => $"oscillation of {size:N0} states",
        _ => "oscillation",
    };

    // To the digits that plan prints, and rounded as it rounds them.
    private static decimal? Rounded(double? length) => length is double known ? Math.Round((decimal)known, 2, MidpointRounding.AwayFromZero) : null;
}
