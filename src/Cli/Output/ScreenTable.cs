using System.Globalization;
using PbnStac.Control.Screens;

namespace PbnStac.Cli.Output;

/// <summary>A screen for spreadsheets: the untreated cells, and then every set in order.</summary>
/// <remarks>
/// A gene appears only with its level, as in <c>SEPT2=0</c>, since a spreadsheet would turn some names alone into dates or numbers.
/// Numbers are plain decimals, and so are never escaped.
/// </remarks>
internal static class ScreenTable
{
    public static void Write(string path, ScreenResult screen)
    {
        List<(string Title, Func<ScreenRow, string> Cell)> columns = Columns(screen);
        IEnumerable<IEnumerable<string>> rows = screen.Rows.Prepend(screen.Untreated).Select(row => columns.Select(column => column.Cell(row)));
        CsvFile.Stream(path, rows.Prepend(columns.Select(column => CsvFile.AsText(column.Title))));
    }

    private static List<(string, Func<ScreenRow, string>)> Columns(ScreenResult screen)
    {
        List<(string, Func<ScreenRow, string>)> columns =
        [
            ("set", row => row.Holds.IsEmpty ? "untreated" : CsvFile.AsText(string.Join(' ', row.Holds))),
            ("genes", row => Number(row.Holds.Length)),
            ("success", row => Number(row.Success.Estimate)),
            ("low", row => Number(row.Success.Low)),
            ("high", row => Number(row.Success.High)),
            ("synergy", row => Number(row.Synergy?.Value)),
            ("synergy_error", row => Number(row.Synergy?.Error)),
        ];
        foreach ((int i, string name) in screen.Readouts.Index())
        {
            columns.Add(($"mean {name}", row => Number(row.Readouts[i].Value)));
            columns.Add(($"error {name}", row => Number(row.Readouts[i].Error)));
            columns.Add(($"synergy {name}", row => row.ReadoutSynergies.IsEmpty ? "" : Number(row.ReadoutSynergies[i])));
        }
        columns.Add(("cells", row => Number(row.Success.Runs)));
        columns.Add(("oscillating", row => Number(row.Oscillating)));
        columns.Add(("unsettled", row => Number(row.Unsettled)));
        columns.Add(("remeasured", row => row.IsRemeasured ? "yes" : "no"));
        columns.Add(("cost", row => Number(row.Cost)));
        return columns;
    }

    private static string Number(int count) => count.ToString(CultureInfo.InvariantCulture);

    // Adding 0 turns a negative zero into the plain one.
    private static string Number(double? figure) =>
        figure is double known ? (Math.Round(known, 8) + 0).ToString("0.########", CultureInfo.InvariantCulture) : "";
}
