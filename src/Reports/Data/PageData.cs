using PbnStac.Control;
using PbnStac.Control.Strategies;
using PbnStac.Models;
using PbnStac.Reports.Prose;
using PbnStac.Storage;

namespace PbnStac.Reports.Data;

/// <summary>What the page's scripts draw from. What grows with the number of pairs is packed into arrays, which data.js unpacks.</summary>
/// <remarks>The page knows only the genes that users know: the network's components.</remarks>
internal sealed record PageData(
    string Folder, bool IsQuestion, string[] Genes, string?[] Labels, int[] Levels, object[] Cells, object[] States, object[] Steps,
    List<int[][]> Guides, object[] Targets, List<Chance> Chances, List<string> Advice, GeneUse[] GeneUse, object[] Agents, HistoryPoint[] History)
{
    public static PageData Of(RunData run, Survey survey, string folder)
    {
        var (problem, book) = (survey.Problem, survey.Book);
        BooleanNetwork network = problem.Network;
        Pool<Chance, Chance> chances = new();
        Pool<string, string> advice = new();

        object?[] Packed(Route route) => route.Trials is { } trials
            ? [route.Source, route.Verdict, route.Guide, route.Starts, chances.Add(trials.Success, trials.Success),
                Rounded(route.Calculated), Rounded(trials.MeanLength), trials.Length95, .. Rare(route)]
            : [route.Source, route.Verdict, route.Advice is null ? null : advice.Add(route.Advice, route.Advice)];
        object?[] Rare(Route route) => route is { Trials: { Uncovered: 0, Avoided: 0 }, Without: [], Alternatives: [] }
            ? []
            : [route.Trials!.Uncovered, route.Trials.Avoided, route.Without, Array.ConvertAll(route.Alternatives, Packed)];

        return new(
            Words.Quoted(folder),
            problem.Question is not null,
            [.. network.Components.Select(gene => gene.Name)],
            [.. network.Components.Select(gene => gene.Name == gene.Id && gene.Label != gene.Id ? gene.Label : null)],
            [.. network.Components.Select(gene => gene.MaxLevel)],
            [.. book.Cells.Select(cell => new
            {
                cell.Name,
                Pattern = Values(cell.Identity.Pattern, network),
                cell.Selector,
                Kind = KindOf(cell),
                Basin = cell.Known?.Basin ?? 0,
                IsTarget = problem.Question?.Goal.IsMetBy(cell.Identity) ?? false,
                IsAvoided = problem.Limits.Avoid.Any(avoided => avoided.Contains(cell.Identity.Pattern)),
            })],
            [.. book.States.Select(state => new object?[] { state.Cell, state.Cell is int cell && book.Cells[cell].Identity.Pattern == state.Pattern
                ? null
                : Values(state.Pattern, network) })],
            [.. book.Steps.Select(step => new object?[]
            {
                step.State, step.Flips.Select(flip => PackedFlip(flip, network)),
                step.Measure.Select(gene => network.ComponentOf(gene).Index).Distinct(), step.Samples, step.Outcomes, step.Probabilities,
            })],
            book.Guides,
            [.. survey.Targets.Select(target => new { target.Name, target.Cell, Routes = Array.ConvertAll(target.Routes, Packed) })],
            chances.Items,
            advice.Items,
            Data.GeneUse.Of(survey),
            [Agent("Protocols of this report", survey.Overall),
                .. run.Result is null ? [] : new[] { Agent("Neural network alone", run.Result.Network) }],
            [.. run.Checkpoint.History.Select(point => point.Loss is double loss && !double.IsFinite(loss) ? point with { Loss = null } : point)]);
    }

    /// <summary>One value a gene: its level, * for any, or in a multi-valued model a range such as "1 to 2".</summary>
    private static object Values(Pattern pattern, BooleanNetwork network)
    {
        if (!network.IsMultiValued) return pattern.ToString();
        return network.Components.Select(gene => gene.RangeIn(pattern) switch
        {
            var (low, high) when low == high => $"{low}",
            (0, int high) when high == gene.MaxLevel => "*",
            var (low, high) => $"{low} to {high}",
        });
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

    private static string KindOf(Cell cell) => cell.Identity.Pattern.IsState ? "fixed point"
        : cell.Known is null ? "oscillation"
        : cell.Known.Size is int size ? $"oscillation of {size:N0} states" : "oscillation (estimated)";

    // To the digits that plan prints, and rounded as it rounds them.
    private static decimal? Rounded(double? length) => length is double known ? Math.Round((decimal)known, 2, MidpointRounding.AwayFromZero) : null;
}
