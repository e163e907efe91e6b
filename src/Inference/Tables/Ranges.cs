using System.Globalization;
using PbnStac.Models;

namespace PbnStac.Inference.Tables;

/// <summary>Sets of rows or columns as spreadsheets write them, such as <c>F:AJ</c> or <c>2:9,12</c>. Both count from 1.</summary>
internal sealed class Ranges
{
    private readonly List<(int First, int Last)> spans = [];

    /// <exception cref="InputException">The text is no list of ranges.</exception>
    private Ranges(string text, Func<string, int?> number, string flag, string example)
    {
        foreach (string part in text.Split(','))
            spans.Add(part.Split([':', '-'], StringSplitOptions.TrimEntries) is { Length: <= 2 } ends
                && number(ends[0]) is int first && number(ends[^1]) is int last && first <= last
                ? (first, last)
                : throw new InputException($"{flag} takes rising ranges such as {example}, not {Wording.Quote(text)}."));
    }

    public int Last => spans.Max(span => span.Last);

    public static Ranges? OfColumns(string? text) => text is null ? null : new(text, ColumnNumber, "--columns", "F:AJ or B:D,G");

    public static Ranges? OfRows(string? text) => text is null ? null : new(
        text, end => int.TryParse(end, NumberStyles.None, CultureInfo.InvariantCulture, out int row) && row > 0
            ? row
            : null, "--rows", "3:40 or 2:9,12");

    public static int? ColumnNumber(string letters) => letters.Length is >= 1 and <= 4 && letters.All(char.IsAsciiLetter)
        ? letters.Aggregate(0, (number, letter) => number * 26 + char.ToUpperInvariant(letter) - 'A' + 1)
        : null;

    public static string Letters(int column) => column == 0 ? "" : Letters((column - 1) / 26) + (char)('A' + (column - 1) % 26);

    /// <summary>Writes numbers in rising order, joining those that follow one another.</summary>
    public static string Format(IEnumerable<int> numbers, Func<int, string> name) => string.Join(',', numbers.Distinct().Order().Index()
        .GroupBy(number => number.Item - number.Index, number => name(number.Item))
        .Select(run => run.Count() == 1 ? run.First() : $"{run.First()}:{run.Last()}"));

    public bool Contains(int number) => spans.Exists(span => span.First <= number && number <= span.Last);
}
