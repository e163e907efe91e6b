using System.Collections.Immutable;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Models;

namespace PbnStac.Reports.Data;

/// <summary>An attractor that the report shows.</summary>
/// <param name="Name">Its id, or a name that holds only in this report.</param>
/// <param name="Identity">Which attractor it is.</param>
/// <param name="Selector">How to name it to <c>--from</c>.</param>
/// <param name="Known">What the run lists about it, if it does.</param>
internal sealed record Cell(string Name, Goal Identity, string Selector, KnownAttractor? Known)
{
    public static Cell Of(KnownAttractor known) => new(known.Id, known.Identity, known.Id, known);
}

/// <summary>A state or pattern in which a cell rests, and the number of its attractor; null where the book has none.</summary>
internal sealed record BookState(Pattern Pattern, int? Cell);

/// <summary>A <see cref="ProtocolStep"/> without what depends on the target, so that many protocols share it.</summary>
internal sealed record BookStep(int State, ImmutableArray<Flip> Flips, ImmutableArray<GeneId> Measure,
    int? Samples, int[] Outcomes, double[] Probabilities);

/// <summary>Packs the steps that <see cref="Control.Protocols.ProtocolWriter"/> wrote. It decides nothing.</summary>
/// <remarks>
/// A guide is a list of rows. A row is a step's number, then for each outcome the next row, <see cref="Arrived"/> or <see cref="Lost"/>.
/// </remarks>
internal sealed class ProtocolBook(Cell[] cells)
{
    public const int Arrived = -1, Lost = -2;

    private readonly Dictionary<string, int> cellOfId = cells.Index().Where(cell => cell.Item.Known is not null)
        .ToDictionary(cell => cell.Item.Name, cell => cell.Index);
    private readonly Dictionary<(Pattern, string?), int> stateNumbers = [];
    private readonly Pool<string, BookStep> steps = new();

    public Cell[] Cells => cells;

    public List<BookState> States { get; } = [];

    public IReadOnlyList<BookStep> Steps => steps.Items;

    public List<int[][]> Guides { get; } = [];

    /// <summary>Adds a guide whose rows are these steps, in order, and gives its number.</summary>
    public int Add(IEnumerable<ProtocolStep> protocol)
    {
        Guides.Add([.. protocol.Select(step =>
            step.Outcomes.Select(outcome => outcome.IsTarget ? Arrived : outcome.NextStep ?? Lost).Prepend(NumberOf(step)).ToArray())]);
        return Guides.Count - 1;
    }

    private int NumberOf(ProtocolStep step)
    {
        var packed = new BookStep(
            NumberOf(step.State, step.AttractorId), step.Flips, step.Measure, step.Samples,
            [.. step.Outcomes.Select(outcome => NumberOf(outcome.State, outcome.AttractorId))],
            [.. step.Outcomes.Select(outcome => outcome.Probability)]);
        return steps.Add(
            string.Join(';', packed.State, List(step.Flips.Select(flip => flip.Gene.Index)), List(step.Measure.Select(gene => gene.Index)),
                step.Samples, List(packed.Outcomes), List(packed.Probabilities)),
            packed);

        static string List<T>(IEnumerable<T> items) => string.Join(',', items);
    }

    private int NumberOf(Pattern state, string? id)
    {
        if (stateNumbers.TryAdd((state, id), States.Count)) States.Add(new BookState(state, id is null ? Unlisted(state) : cellOfId[id]));
        return stateNumbers[(state, id)];
    }

    // Without an id, only a pattern that one attractor alone can have names it. All * is a cell that does not come to rest.
    private int? Unlisted(Pattern state)
    {
        if (state.HeldGenes().Length == 0) return null;
        int[] around =
            [.. Enumerable.Range(0, cells.Length).Where(cell => cells[cell].Known is null && cells[cell].Identity.Pattern.Contains(state))];
        int[] same = Array.FindAll(around, cell => cells[cell].Identity.Pattern == state);
        return (same.Length > 0 ? same : around) is [int only] ? only : null;
    }
}
