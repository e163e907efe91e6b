using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using SheetCell = DocumentFormat.OpenXml.Spreadsheet.Cell;
using SheetEntry = DocumentFormat.OpenXml.Spreadsheet.Sheet;

namespace PbnStac.Inference.Tables;

/// <summary>Reads .xlsx workbooks, Transitional or Strict, with the Open XML SDK. A cell's own reference says where it is.</summary>
internal sealed partial class XlsxFile
{
    private const int MostColumns = 16_384;
    private const long MostCharactersInPart = 2L << 30;

    // Excel's other calendar starts in 1904, and dates end with the year 9999.
    private const int DaysTo1904 = 1462, LastDay = 2_958_465;

    private readonly string[] sharedStrings;
    private readonly bool[] isDateStyle;
    private readonly int dayOffset;

    private XlsxFile(WorkbookPart book)
    {
        sharedStrings = book.SharedStringTablePart is { } table ? [.. Streamed<SharedStringItem>(table).Select(Plain)] : [];
        Stylesheet? styles = book.WorkbookStylesPart?.Stylesheet;
        ILookup<uint?, string> codes = (styles?.NumberingFormats?.Elements<NumberingFormat>() ?? [])
            .ToLookup(format => format.NumberFormatId?.Value, format => format.FormatCode?.Value ?? "");
        isDateStyle = [.. (styles?.CellFormats?.Elements<CellFormat>() ?? []).Select(style => IsDateFormat(style.NumberFormatId?.Value, codes))];
        dayOffset = book.Workbook?.WorkbookProperties?.Date1904?.Value == true ? DaysTo1904 : 0;
    }

    /// <summary>Whether the stream is a zip archive other than a binary workbook (.xlsb). It is left at its start.</summary>
    public static bool IsIn(Stream stream)
    {
        bool isZip = stream.ReadByte() == 'P';
        if (isZip)
        {
            using var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            isZip = zip.GetEntry("xl/workbook.bin") is null;
        }
        stream.Position = 0;
        return isZip;
    }

    /// <param name="stream">The workbook.</param>
    /// <param name="path">For messages.</param>
    /// <param name="isWanted">Whether a sheet of this name is read; the others are left empty.</param>
    public static List<Sheet> Read(Stream stream, string path, Func<string?, bool> isWanted)
    {
        using Stream package = XlsxPackage.Complete(stream);
        using var document = SpreadsheetDocument.Open(package, isEditable: false, new() { MaxCharactersInPart = MostCharactersInPart });
        WorkbookPart book = document.WorkbookPart ?? throw new InvalidDataException("It has no workbook.");
        var file = new XlsxFile(book);
        var sheets = new List<Sheet>();
        foreach (SheetEntry entry in book.Workbook?.Sheets?.Elements<SheetEntry>() ?? [])
        {
            string name = entry.Name?.Value ?? "";
            if (book.GetPartById(entry.Id?.Value ?? "") is WorksheetPart part)
                sheets.Add(new(path, name, null, isWanted(name) ? file.Rows(part) : []));
        }
        return sheets;
    }

    private List<(int Line, string[] Cells)> Rows(WorksheetPart part)
    {
        var rows = new List<(int, string[])>();
        int line = 0;
        foreach (Row row in Streamed<Row>(part))
        {
            line = checked((int?)row.RowIndex?.Value) ?? line + 1;
            var cells = new List<string>();
            int column = -1;
            foreach (SheetCell cell in row.Elements<SheetCell>())
            {
                column = cell.CellReference?.Value is { Length: > 0 } reference ? ColumnOf(reference) : column + 1;
                if (Text(cell).Trim() is not { Length: > 0 } text) continue;
                while (cells.Count <= column) cells.Add("");
                cells[column] = text;
            }
            if (cells.Count > 0) rows.Add((line, [.. cells]));
        }
        return rows;
    }

    private string Text(SheetCell cell)
    {
        string value = cell.CellValue?.Text ?? "";
        return cell.DataType?.InnerText switch
        {
            "inlineStr" when cell.InlineString is { } inline => Plain(inline),
            _ when value.Length == 0 => "",
            "s" => sharedStrings[int.Parse(value, CultureInfo.InvariantCulture)],
            "b" => value is "1" or "true" ? "True" : "False",
            "e" => "",
            "d" => value.Split('T')[0],
            null or "n" when double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) => Number(number, cell),
            _ => value,
        };
    }

    /// <summary>A date is a number in a date's style, and must not pass for a measurement.</summary>
    private string Number(double number, SheetCell cell) =>
        isDateStyle.ElementAtOrDefault((int)(cell.StyleIndex?.Value ?? 0)) && number >= 0 && number + dayOffset <= LastDay
            ? DateTime.FromOADate(number + dayOffset).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
            : number.ToString(CultureInfo.InvariantCulture);

    /// <summary>The text of all runs, without the phonetic guide.</summary>
    private static string Plain(RstType text) =>
        System.Xml.XmlConvert.DecodeName(text.Text?.Text + string.Concat(text.Elements<Run>().Select(run => run.Text?.Text)));

    private static int ColumnOf(string reference)
    {
        int column = 0;
        foreach (char letter in reference.TrimStart('$').TakeWhile(char.IsAsciiLetter).Take(4))
            column = column * 26 + char.ToUpperInvariant(letter) - 'A' + 1;
        return column is > 0 and <= MostColumns ? column - 1 : throw new InvalidDataException($"'{reference}' is not a cell's reference.");
    }

    /// <summary>The numbers are those of the built-in formats for dates and times.</summary>
    private static bool IsDateFormat(uint? id, ILookup<uint?, string> codes) => codes[id].FirstOrDefault() is string code
        ? Literals().Replace(code, "").AsSpan().ContainsAny("dDyYm")
        : id is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58);

    /// <summary>One element at a time, since a whole sheet takes many times its size as objects.</summary>
    private static IEnumerable<T> Streamed<T>(OpenXmlPart part) where T : OpenXmlElement
    {
        using var reader = OpenXmlReader.Create(part);
        while (reader.Read())
            if (reader.IsStartElement && reader.ElementType == typeof(T)) yield return (T)reader.LoadCurrentElement()!;
    }

    /// <summary>What a number format prints as it stands: quoted or escaped text, and colours or currencies in brackets.</summary>
    [GeneratedRegex("""("[^"]*"|\[[^\]]*\]|[\\_*].)""")]
    private static partial Regex Literals();
}
