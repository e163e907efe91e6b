using System.Globalization;

namespace PbnStac.Inference.Tables;

/// <summary>The rows or the columns of a table, as lines of cells, so that genes and samples are handled alike whichever way it lies.</summary>
internal sealed class Axis
{
    private readonly Sheet sheet;
    private readonly int? headings;

    private Axis(Sheet sheet, bool isRows, IEnumerable<int> lines, int? headings, Ranges? chosen)
    {
        (this.sheet, IsRows, this.headings, IsChosen) = (sheet, isRows, headings, chosen is not null);
        All = [.. lines];
        Allowed = [.. All.Where(line => chosen?.Contains(Number(line)) ?? true)];
        if (chosen is null) return;
        int last = isRows ? sheet.Rows[^1].Line : sheet.Width;
        if (chosen.Last > last) throw sheet.Error($"{Flag} runs to {Name(chosen.Last)}, but the last {Noun} is {Name(last)}.");
        if (Allowed.Length == 0) throw sheet.Error($"{Flag} names no {Noun} of values.");
    }

    public bool IsRows { get; }

    /// <summary>The indices of all columns, or of the rows below the header.</summary>
    public int[] All { get; }

    /// <summary>Whether the user said which lines hold values.</summary>
    public bool IsChosen { get; }

    /// <summary>The lines that the user chose, or else all.</summary>
    public int[] Allowed { get; }

    public string Noun => IsRows ? "row" : "column";

    public string Flag => $"--{Noun}s";

    public string this[int line, int across] => IsRows ? sheet[line, across] : sheet[across, line];

    public static Axis Rows(Sheet sheet, int[] body, int? labelColumn, string? chosen) => new(sheet, true, body, labelColumn, Ranges.OfRows(chosen));

    public static Axis Columns(Sheet sheet, int? header, string? chosen) =>
        new(sheet, false, Enumerable.Range(0, sheet.Width), header, Ranges.OfColumns(chosen));

    public string Heading(int line) => headings is int across ? this[line, across] : "";

    /// <summary>As in <c>column F</c>.</summary>
    public string Place(int line) => $"{Noun} {Name(Number(line))}";

    /// <summary>As in <c>column F ('TC-F027')</c>.</summary>
    public string Describe(int line) => Heading(line) is [_, ..] heading ? $"{Place(line)} ({Wording.Quote(heading)})" : Place(line);

    public string Describe(IEnumerable<int> lines) => Wording.List([.. lines.Select(Describe)]);

    /// <summary>As the flag takes them.</summary>
    public string Format(IEnumerable<int> lines) => Ranges.Format(lines.Select(Number), Name);

    private int Number(int line) => IsRows ? sheet.Rows[line].Line : line + 1;

    private string Name(int number) => IsRows ? number.ToString(CultureInfo.InvariantCulture) : Ranges.Letters(number);
}
