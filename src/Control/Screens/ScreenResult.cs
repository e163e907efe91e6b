using System.Collections.Immutable;
using PbnStac.Control.Holds;

namespace PbnStac.Control.Screens;

/// <summary>A mean over cells.</summary>
/// <param name="Value">The mean.</param>
/// <param name="Error">Its standard error. Twice this on either side is about a 95% interval.</param>
public readonly record struct Mean(double Value, double Error);

/// <summary>One set of a screen, and what became of its cells. Every figure is an estimate.</summary>
public sealed class ScreenRow
{
    internal ScreenRow() { }

    /// <summary>In the model's order; none for the untreated cells.</summary>
    public ImmutableArray<Hold> Holds { get; internal init; }

    /// <summary>
    /// The share of cells that end with the markers steady. The interval allows for any fate of those that were judged without proof.
    /// </summary>
    public Chance Success { get; internal init; } = null!;

    /// <summary>The long-run mean of each of <see cref="ScreenResult.Readouts"/>.</summary>
    public ImmutableArray<Mean> Readouts { get; internal init; }

    /// <summary>
    /// By how much a pair does better than the better of its genes, or a triple than its best pair, in what ranks the sets. Null for other sizes.
    /// </summary>
    public Mean? Synergy { get; internal init; }

    /// <summary>
    /// For each readout, how far it lies above (positive) or below (negative) that of every set with one gene fewer; 0 where it lies between.
    /// Empty where there is no <see cref="Synergy"/>.
    /// </summary>
    public ImmutableArray<double> ReadoutSynergies { get; internal init; }

    /// <summary>The cells that kept moving and were watched, since their fate was not proved or a readout varies in them.</summary>
    public int Oscillating { get; internal init; }

    /// <summary>The cells that may still have been on their way when their simulation ended.</summary>
    public int Unsettled { get; internal init; }

    /// <summary>Whether the figures come from fresh cells, other than those by which the set was picked out.</summary>
    public bool IsRemeasured { get; internal init; }

    /// <summary>Whether one of its genes can affect neither a marker nor a readout. It then has the figures of the set without that gene.</summary>
    public bool HasIdleGene { get; internal init; }

    /// <summary>The sum of its genes' costs, which are 1 unless given.</summary>
    public double Cost { get; internal init; }

    /// <summary>As markers, such as <c>GATA1=1,PU1=0</c>.</summary>
    public override string ToString() => string.Join(',', Holds);
}

/// <summary>The sets of a screen, ranked. Dispose of it to free the temporary file in which a large one keeps its rows.</summary>
public sealed class ScreenResult : IDisposable
{
    private readonly Ranking ranking;

    internal ScreenResult(ScreenQuestion question, Ranking ranking)
    {
        Question = question;
        this.ranking = ranking;
    }

    /// <summary>The cells that were given nothing.</summary>
    public ScreenRow Untreated => ranking.Untreated;

    /// <summary>
    /// One for each set that was done. The best 20 come first, in the order of their fresh figures; then the others, best first.
    /// Of sets that do equally well, the smaller comes first.
    /// </summary>
    public IEnumerable<ScreenRow> Rows => ranking.Rows();

    /// <summary>Up to 20 of them, best first, without those that do not clearly beat every set with one of their genes left out.</summary>
    public ImmutableArray<ScreenRow> Best => ranking.Best();

    /// <summary>Up to ten sets whose synergy exceeds twice its standard error, most first.</summary>
    public ImmutableArray<ScreenRow> MostSynergistic => ranking.MostSynergistic();

    /// <summary>The names of the readouts, as they were given.</summary>
    public ImmutableArray<string> Readouts => [.. Question.Readouts.Select(readout => readout.Name)];

    /// <summary>The sets that the limits allow.</summary>
    public long SetCount => Question.Sets.Count;

    /// <summary>The number of <see cref="Rows"/>.</summary>
    public long SetsDone => ranking.RowCount;

    /// <summary>False where the screen was stopped before every set had all its cells and the best were measured afresh.</summary>
    public bool IsComplete { get; internal init; }

    /// <summary>The sets that have unsettled cells.</summary>
    public long SetsWithUnsettledCells => ranking.RowsWithUnsettled;

    internal ScreenQuestion Question { get; }

    /// <inheritdoc/>
    public void Dispose() => ranking.Dispose();
}
