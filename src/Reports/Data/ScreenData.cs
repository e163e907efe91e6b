using PbnStac.Control;
using PbnStac.Control.Holds;
using PbnStac.Control.Screens;
using PbnStac.Models.Naming;
using PbnStac.Reports.Prose;

namespace PbnStac.Reports.Data;

/// <summary>What the page of a screen draws.</summary>
/// <param name="Holds">Those that the page can show, in words, with the most notable first.</param>
/// <param name="AllHolds">How many holds could matter.</param>
/// <param name="Readouts">Their names.</param>
/// <param name="Ranked">The position among them of the one that ranks the sets; null where the share of successes does.</param>
/// <param name="IsLowBetter">Whether that readout is minimised.</param>
/// <param name="Criterion">The same in words.</param>
/// <param name="Untreated">The cells that were given nothing.</param>
/// <param name="Best">The ranking.</param>
/// <param name="Synergistic">The most synergistic sets.</param>
/// <param name="Rows">Every single and pair of the holds.</param>
internal sealed record ScreenData(
    string[] Holds, int AllHolds, string[] Readouts, int? Ranked, bool IsLowBetter, string Criterion,
    ScreenData.Row Untreated, ScreenData.Row[] Best, ScreenData.Row[] Synergistic, ScreenData.Row[] Rows)
{
    // The pairs of this many holds take about 2 MB.
    private const int MostHolds = 150, Decimals = 5;

    public static ScreenData Of(ScreenResult screen, ScreenAnswer answer)
    {
        IEnumerable<ScreenRow> small = screen.Rows.Where(row => row.Holds.Length <= 2 && !row.HasIdleGene);
        List<Hold> notable = ByNotability(screen, small);
        Hold[] holds = [.. screen.MostSynergistic.Concat(screen.Best).SelectMany(row => row.Holds).Union(notable).Take(MostHolds)];
        Dictionary<Hold, int> numberOf = holds.Index().ToDictionary(hold => hold.Item, hold => hold.Index);
        Row[] RowsOf(IEnumerable<ScreenRow> rows) => [.. rows.Where(row => row.Holds.All(numberOf.ContainsKey)).Select(row => RowOf(row, numberOf))];
        return new(
            [.. holds.Select(hold => Markers.InWords(hold.Gene, hold.Level))], notable.Count,
            [.. screen.Readouts], screen.Question.RankedReadout, IsLowBetter: screen.Question.Options.Minimize is not null, answer.Criterion,
            RowOf(screen.Untreated, numberOf), RowsOf(screen.Best), RowsOf(screen.MostSynergistic), RowsOf(small));
    }

    /// <summary>A hold is as notable as its effect alone, or its largest synergy, whichever is more.</summary>
    private static List<Hold> ByNotability(ScreenResult screen, IEnumerable<ScreenRow> rows)
    {
        double ValueOf(ScreenRow row) => screen.Question.RankedReadout is int readout ? row.Readouts[readout].Value : row.Success.Estimate;
        double untreated = ValueOf(screen.Untreated);
        var notability = new Dictionary<Hold, double>();
        foreach (ScreenRow row in rows)
        {
            double effect = row.Synergy?.Value ?? Math.Abs(ValueOf(row) - untreated);
            foreach (Hold hold in row.Holds) notability[hold] = Math.Max(notability.GetValueOrDefault(hold), effect);
        }
        return [.. notability.OrderByDescending(hold => hold.Value).Select(hold => hold.Key)];
    }

    private static Row RowOf(ScreenRow row, Dictionary<Hold, int> numberOf)
    {
        static double Round(double value) => Math.Round(value, Decimals);
        static Mean Rounded(Mean mean) => new(Round(mean.Value), Round(mean.Error));
        return new(
            [.. row.Holds.Select(hold => numberOf[hold])],
            row.Success with { Low = Round(row.Success.Low), High = Round(row.Success.High) },
            [.. row.Readouts.Select(Rounded)],
            row.Synergy is { } synergy ? Rounded(synergy) : null,
            row.Unsettled);
    }

    internal sealed record Row(int[] Holds, Chance Success, Mean[] Readouts, Mean? Synergy, int Unsettled);
}
