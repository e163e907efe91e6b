using System.Globalization;
using System.Text;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using PbnStac.Models;
using PbnStac.Models.Text;

namespace PbnStac.Inference.Tables;

/// <summary>Opens a text file, or the one sheet of a workbook that is meant.</summary>
internal static class SheetFile
{
    public static Sheet Open(string path, TableOptions options)
    {
        using FileStream? workbook = OpenIfWorkbook(path);
        if (workbook is not null) return Choose(path, Worksheets(workbook, path, options.Sheet), options);
        var rows = DelimitedText.Read(path, out char separator);
        return new(path, null, separator, rows);
    }

    /// <summary>Goes by content, since instruments often give tab-separated text the extension .xls.</summary>
    private static FileStream? OpenIfWorkbook(string path)
    {
        try
        {
            // A pipe has no length, and looking into it would use it up.
            if (!File.Exists(path) || new FileInfo(path) is { Length: 0 }
                || File.ResolveLinkTarget(path, returnFinalTarget: true) is FileInfo { Exists: false } or FileInfo { Length: 0 }) return null;
            var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            Span<byte> start = stackalloc byte[4];
            stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
            stream.Position = 0;
            if (start is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0]) return stream;
            stream.Dispose();
            return null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null; // Reading it as text fails too, and says why.
        }
    }

    private static List<Sheet> Worksheets(Stream stream, string path, string? wanted)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var sheets = new List<Sheet>();
        try
        {
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream);
            if (reader.ResultsCount == 0) throw new InvalidDataException("It has no sheets.");
            do
            {
                var rows = new List<(int, string[])>();
                for (int line = 1; (wanted is null || SameName(reader.Name, wanted)) && reader.Read(); line++)
                {
                    string[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(column => Text(reader.GetValue(column)))];
                    if (Array.FindLastIndex(cells, cell => cell != "") is >= 0 and int last) rows.Add((line, cells[..(last + 1)]));
                }
                sheets.Add(new(path, reader.Name, null, rows));
            }
            while (reader.NextResult());
        }
        catch (InvalidPasswordException e)
        {
            throw new InputException($"{path}: the workbook has a password. Save a copy without one.", e);
        }
        // The library lets a damaged file surface as whatever its parsing ran into.
        catch (Exception e) when (e is ExcelReaderException or IOException or InvalidDataException or XmlException or FormatException
            or ArgumentException or InvalidOperationException or NotSupportedException or IndexOutOfRangeException
            or NullReferenceException or KeyNotFoundException or OverflowException)
        {
            throw new InputException(
                $"{path}: this is not an Excel workbook (.xls or .xlsx), or it is damaged. Save the table again as .xlsx or CSV.", e);
        }
        return sheets;
    }

    private static string Text(object? value) => value switch
    {
        DateTime date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "",
    };

    private static bool SameName(string? name, string wanted) => string.Equals(name?.Trim(), wanted.Trim(), StringComparison.OrdinalIgnoreCase);

    private static Sheet Choose(string path, List<Sheet> sheets, TableOptions options)
    {
        if (options.Sheet is string wanted)
            return sheets.Find(sheet => SameName(sheet.Name, wanted))
                ?? throw new InputException($"{path}: there is no sheet {Wording.Quote(wanted)}. Give --sheet one of {Names(sheets)}.");

        List<Sheet> tables = sheets.FindAll(Header.HasNumbers);
        if (tables.Count <= 1) return tables.FirstOrDefault() ?? sheets[0];
        List<Sheet> complete = tables.FindAll(sheet => new WantedGenes(options.Genes).AreAllIn(sheet.Rows.SelectMany(row => row.Cells)));
        return complete is [Sheet only] ? only : throw new InputException(complete.Count == 0
            ? $"{path}: no sheet has all of the genes. Choose one of {Names(tables)} with --sheet to see which are missing."
            : $"{path}: several sheets could hold the data: {Names(complete)}. Choose one with --sheet.");
    }

    private static string Names(List<Sheet> sheets) => Wording.List([.. sheets.Select(sheet => Wording.Quote(sheet.Name ?? ""))]);
}
