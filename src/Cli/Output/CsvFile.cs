using CsvHelper;
using PbnStac.Control.Problems;
using PbnStac.Models;
using PbnStac.Models.Text;

namespace PbnStac.Cli.Output;

internal static class CsvFile
{
    /// <summary>Writes a table; a cell that a spreadsheet would run as a formula is escaped.</summary>
    public static void Write(string path, IEnumerable<string[]> rows)
    {
        using var text = new StringWriter();
        using (var csv = CsvWriter.Create(text, new CsvWriterOptions { NewLine = "\n" }, leaveOpen: true))
        {
            foreach (string[] row in rows)
            {
                foreach (string cell in row) csv.WriteField(cell is ['=' or '+' or '-' or '@', ..] ? "'" + cell : cell);
                csv.EndRecord();
            }
        }
        AtomicFile.Write(path, text.ToString());
    }

    /// <summary>The ids of an intervention's genes. One that is held or multi-valued has the level that it is given, as in <c>p53=2</c>.</summary>
    public static string Flips(Switches switches, Pattern state, Intervention flips) => string.Join(' ', flips.Genes
        .Select(number => switches.SettingOf(state, number))
        .OrderBy(setting => setting.Gene.Index)
        .Select(setting => switches.AreHolds || setting.Gene.MaxLevel > 1 ? $"{setting.Gene.Id}={setting.Level}" : setting.Gene.Id));
}
