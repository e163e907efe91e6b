using System.Text;
using CsvHelper;
using PbnStac.Control.Problems;
using PbnStac.Models;
using PbnStac.Models.Text;

namespace PbnStac.Cli.Output;

internal static class CsvFile
{
    private const int BufferChars = 1 << 16;

    /// <summary>Writes a table; a cell that a spreadsheet would run as a formula is escaped.</summary>
    public static void Write(string path, IEnumerable<string[]> rows)
    {
        using var text = new StringWriter();
        WriteRows(text, rows.Select(row => row.Select(AsText)));
        AtomicFile.Write(path, text.ToString());
    }

    /// <summary>Writes a table of any length. Its cells are taken as they are, so text must have been through <see cref="AsText"/>.</summary>
    public static void Stream(string path, IEnumerable<IEnumerable<string>> rows) => AtomicFile.Write(path, stream =>
    {
        // Spreadsheets take a file without a byte-order mark for a legacy code page, and garble names such as NF-κB.
        using var text = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: true), BufferChars, leaveOpen: true);
        WriteRows(text, rows);
    });

    /// <summary>Escapes what a spreadsheet would run as a formula.</summary>
    public static string AsText(string cell) => cell is ['=' or '+' or '-' or '@', ..] ? "'" + cell : cell;

    /// <summary>The ids of an intervention's genes. One that is held or multi-valued has the level that it is given, as in <c>p53=2</c>.</summary>
    public static string Flips(Switches switches, Pattern state, Intervention flips) => string.Join(' ', flips.Genes
        .Select(number => switches.SettingOf(state, number))
        .OrderBy(setting => setting.Gene.Index)
        .Select(setting => switches.AreHolds || setting.Gene.MaxLevel > 1 ? $"{setting.Gene.Id}={setting.Level}" : setting.Gene.Id));

    private static void WriteRows(TextWriter text, IEnumerable<IEnumerable<string>> rows)
    {
        using var csv = CsvWriter.Create(text, new CsvWriterOptions { NewLine = "\n" }, leaveOpen: true);
        foreach (IEnumerable<string> row in rows)
        {
            foreach (string cell in row) csv.WriteField(cell);
            csv.EndRecord();
        }
    }
}
