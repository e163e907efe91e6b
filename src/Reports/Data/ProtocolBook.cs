using PbnStac.Control;
using PbnStac.Control.Problems;

namespace PbnStac.Reports.Data;

/// <summary>A <see cref="ProtocolStep"/> without what depends on the target, so that many protocols share it.</summary>
/// <param name="Step">The step; its outcomes' links to other steps do not count.</param>
/// <param name="Cell">The number of the cell type that it is for; null where it serves several.</param>
/// <param name="Outcomes">The cell type of each outcome; null where the cell does not come to rest.</param>
internal sealed record BookStep(ProtocolStep Step, int? Cell, int?[] Outcomes);

/// <summary>Packs the steps of plans. It decides nothing.</summary>
/// <remarks>
/// A guide is a list of rows. A row is a step's number, then for each outcome the next row, <see cref="Arrived"/> or <see cref="Lost"/>.
/// </remarks>
internal sealed class ProtocolBook(Cell[] cells)
{
    public const int Arrived = -1, Lost = -2;

    private readonly Dictionary<string, int> cellOfId = cells.Index().Where(cell => cell.Item.Known is not null)
        .ToDictionary(cell => cell.Item.Name, cell => cell.Index);
    private readonly Dictionary<Goal, int> cellOfIdentity = cells.Index().Where(cell => !cell.Item.IsStart)
        .DistinctBy(cell => cell.Item.Identity).ToDictionary(cell => cell.Item.Identity, cell => cell.Index);
    private readonly Pool<string, BookStep> steps = new();

    public Cell[] Cells => cells;

    public IReadOnlyList<BookStep> Steps => steps.Items;

    public List<int[][]> Guides { get; } = [];

    /// <summary>Which attractor an outcome is, as far as its plan knows.</summary>
    public static Goal IdentityOf(StepOutcome outcome) =>
        outcome.Identity ?? new Goal(outcome.State, outcome.State.IsState ? outcome.State.Values : null);

    /// <summary>Adds a guide whose rows are these steps, in order, and gives its number.</summary>
    /// <param name="protocol">The steps.</param>
    /// <param name="source">The cell type of the first step, which is needed where that has no id.</param>
    public int Add(IReadOnlyList<ProtocolStep> protocol, int? source = null)
    {
        ILookup<int?, int?> leadingTo = protocol.SelectMany(step => step.Outcomes).ToLookup(outcome => outcome.NextStep, CellOf);
        int? CellAt(int row)
        {
            if (protocol[row].AttractorId is { } id) return cellOfId[id];
            if (row == 0) return source;
            return leadingTo[row].Distinct().ToArray() is [var only] ? only : null;
        }

        int[] Row(ProtocolStep step, int row) =>
            [NumberOf(step, CellAt(row)), .. step.Outcomes.Select(outcome => outcome.IsTarget ? Arrived : outcome.NextStep ?? Lost)];
        Guides.Add([.. protocol.Select(Row)]);
        return Guides.Count - 1;
    }

    private int NumberOf(ProtocolStep step, int? cell)
    {
        var packed = new BookStep(step, cell, [.. step.Outcomes.Select(CellOf)]);
        string key = string.Join(';', cell, step.State, List(step.Flips), List(step.Measure), List(step.Watch), step.Samples,
            List(packed.Outcomes), List(step.Outcomes.Select(outcome => outcome.Probability)));
        return steps.Add(key, packed);

        static string List<T>(IEnumerable<T> items) => string.Join(',', items);
    }

    private int? CellOf(StepOutcome outcome)
    {
        if (outcome.DoesNotRest) return null;
        return outcome.AttractorId is { } id ? cellOfId[id] : cellOfIdentity[IdentityOf(outcome)];
    }
}
