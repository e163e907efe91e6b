using System.Globalization;
using System.Text;
using System.Xml;
using DocumentFormat.OpenXml.Packaging;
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
        bool IsWanted(string? name) => wanted is null || SameName(name, wanted);
        try
        {
            List<Sheet> sheets = XlsxFile.IsIn(stream) ? XlsxFile.Read(stream, path, IsWanted) : BinaryWorksheets(stream, path, IsWanted);
            return sheets.Count > 0 ? sheets : throw new InvalidDataException("It has no sheets.");
        }
        catch (InvalidPasswordException e)
        {
            throw new InputException($"{path}: the workbook has a password. Save a copy without one.", e);
        }
        // The libraries let a damaged file surface as whatever their parsing ran into.
        catch (Exception e) when (e is ExcelReaderException or IOException or InvalidDataException or XmlException or FormatException
            or ArgumentException or InvalidOperationException or NotSupportedException or IndexOutOfRangeException
            or NullReferenceException or KeyNotFoundException or OverflowException or OpenXmlPackageException)
        {
            throw new InputException(
                $"{path}: this is not an Excel workbook (.xls or .xlsx), or it is damaged. Save the table again as .xlsx or CSV.", e);
        }
    }

    /// <summary>Reads .xls and .xlsb. The same library misreads some .xlsx files, so it does not get those.</summary>
    private static List<Sheet> BinaryWorksheets(Stream stream, string path, Func<string?, bool> isWanted)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream);
        var sheets = new List<Sheet>();
        for (bool hasSheet = reader.ResultsCount > 0; hasSheet; hasSheet = reader.NextResult())
        {
            var rows = new List<(int, string[])>();
            for (int line = 1; isWanted(reader.Name) && reader.Read(); line++)
            {
                string[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(column => Text(reader.GetValue(column)))];
                if (Array.FindLastIndex(cells, cell => cell != "") is >= 0 and int last) rows.Add((line, cells[..(last + 1)]));
            }
            sheets.Add(new(path, reader.Name, null, rows));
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
