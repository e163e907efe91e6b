using PbnStac.Control;
using PbnStac.Control.Strategies;
using PbnStac.Reports.Prose;
using PbnStac.Storage;

namespace PbnStac.Reports.Data;

/// <summary>What the page's scripts draw from. What grows with the number of pairs is packed into arrays, which data.js unpacks.</summary>
internal sealed record PageData(
    string Folder, bool IsQuestion, string[] Genes, string?[] Labels, object[] Cells, object[] States, object[] Steps, List<int[][]> Guides,
    object[] Targets, List<Chance> Chances, List<string> Advice, GeneUse[] GeneUse, object[] Agents, HistoryPoint[] History)
{
    public static PageData Of(RunData run, Survey survey, string folder)
    {
        var (problem, book) = (survey.Problem, survey.Book);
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
            [.. problem.Network.Genes.Select(gene => gene.Name)],
            [.. problem.Network.Genes.Select(gene => gene.Label == gene.Name ? null : gene.Label)],
            [.. book.Cells.Select(cell => new
            {
                cell.Name,
                Pattern = cell.Identity.Pattern.ToString(),
                cell.Selector,
                Kind = KindOf(cell),
                Basin = cell.Known?.Basin ?? 0,
                IsTarget = problem.Question?.Goal.IsMetBy(cell.Identity) ?? false,
                IsAvoided = problem.Limits.Avoid.Any(avoided => avoided.Contains(cell.Identity.Pattern)),
            })],
            [.. book.States.Select(state => new object?[] { state.Cell, state.Cell is int cell && book.Cells[cell].Identity.Pattern == state.Pattern
                ? null
                : state.Pattern.ToString() })],
            [.. book.Steps.Select(step => new object?[]
            {
                step.State, step.Flips.Select(flip => flip.On ? flip.Gene.Index : ~flip.Gene.Index),
                step.Measure.Select(gene => gene.Index), step.Samples, step.Outcomes, step.Probabilities,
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
