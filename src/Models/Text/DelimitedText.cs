using System.Globalization;
using CsvHelper;

namespace PbnStac.Models.Text;

/// <summary>Reads tables as spreadsheets save them.</summary>
internal static class DelimitedText
{
    public const long MaxBytes = 512L << 20;

    private const int RowsSampled = 200;
    private const string Separators = "\t;,";

    /// <summary>
    /// The rows that hold something, titles included, each with the line it starts on. Cells are trimmed, and rows may differ in length.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read, or a quote is left open.</exception>
    public static List<(int Line, string[] Cells)> Read(string path, out char separator)
    {
        string text = TextFile.Read(path, MaxBytes);
        char? declared = DeclaredSeparator(text.AsSpan(0, text.IndexOf('\n') is >= 0 and int end ? end : text.Length));
        separator = declared ?? Detect(text);
        var rows = new List<(int, string[])>();
        foreach ((int line, string[] cells, bool quoteLeftOpen) in Rows(text, separator))
        {
            if (quoteLeftOpen)
                throw InputException.At(
                    path, line, "a cell opens with a quote (\") that does not close it, so the rows after it cannot be told apart.");
            if (declared is null || line > 1) rows.Add((line, cells));
        }
        return rows;
    }

    /// <summary>The separator that a line such as <c>sep=;</c> names.</summary>
    private static char? DeclaredSeparator(ReadOnlySpan<char> line) =>
        line.TrimStart('"') is [_, _, _, '=', char separator, .. var rest] bare && bare.StartsWith("sep", StringComparison.OrdinalIgnoreCase)
        && separator is ',' or ';' or '\t' or '|' or ' ' && !rest.ContainsAnyExcept(separator, '"', ' ') ? separator : null;

    /// <summary>Reads a finite number, with a decimal point or a decimal comma.</summary>
    /// <remarks>
    /// <c>1,234</c> may be a thousand or so. It is read as 1.234 only where semicolons separate the cells, as they do where decimals take commas.
    /// </remarks>
    public static bool TryNumber(string cell, char separator, out double value)
    {
        string number = cell.Trim().Replace('\u2212', '-');
        bool mayBeThousands = number.AsSpan()
            .TrimStart("+-") is [>= '1' and <= '9', .. { Length: <= 2 }, ',', >= '0' and <= '9', >= '0' and <= '9', >= '0' and <= '9'];
        if (separator == ';' || !mayBeThousands) number = number.Replace(',', '.');
        if (double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value)) return true;
        value = 0;
        return false;
    }

    /// <summary>The separator that cuts the most rows to one width, into the most numbers and cells that hold no other separator.</summary>
    /// <remarks>Commas lose a tie, since they also occur in numbers and titles.</remarks>
    private static char Detect(string text) => Separators.MaxBy(separator => Rows(text, separator)
        .Take(RowsSampled).Select(row => row.Cells).Where(cells => cells.Length > 1).GroupBy(cells => cells.Length)
        .Select(rows => rows.Sum(cells => 1 + cells.Sum(cell => TryNumber(cell, ';', out _) ? 2 : cell.AsSpan().ContainsAny(Separators) ? 0 : 1)))
        .DefaultIfEmpty(separator == ',' ? 0 : -1).Max());

    private static IEnumerable<(int Line, string[] Cells, bool QuoteLeftOpen)> Rows(string text, char separator)
    {
        bool quoteLeftOpen = false;
        using var reader = CsvReader.FromText(text, new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            // A stray quote within a cell (5" dish) is text; one that swallows a line end hides rows.
            OnMalformedRecord = bad => quoteLeftOpen |= bad.Reason == CsvMalformedReason.UnterminatedQuote || bad.RawRecord.Contains('\n'),
        });
        while (reader.Read())
        {
            var cells = new string[reader.FieldCount];
            for (int c = 0; c < cells.Length; c++) cells[c] = reader.GetString(c).Trim();
            if (Array.Exists(cells, cell => cell.Length > 0)) yield return ((int)reader.LineNumber, cells, quoteLeftOpen);
        }
    }
}
