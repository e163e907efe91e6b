using CsvHelper;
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

    /// <summary>The ids of the genes that are flipped in a state; a multi-valued one has the level that it is set to, as in <c>p53=2</c>.</summary>
    public static string Flips(BooleanNetwork network, Pattern state, IEnumerable<int> genes) => string.Join(' ', genes.Select(gene =>
        network.ComponentOf(gene).MaxLevel == 1 ? network.IdOf(gene) : $"{network.IdOf(gene)}={network.LevelAfter(gene, !state.Values[gene])}"));
}
