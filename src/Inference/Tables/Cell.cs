using System.Text.RegularExpressions;
using PbnStac.Models.Text;

namespace PbnStac.Inference.Tables;

/// <summary>Tells numbers, missing values and text apart.</summary>
internal static partial class Cell
{
    private static readonly HashSet<string> MissingMarks = new(
        ["", "NA", "N/A", "N.A.", "<NA>", "NaN", "null", "none", "missing", "ND", "n.d.", "-", "--", "---", "\u2013", "\u2014", ".", "?", "\\N",
            "#N/A", "#NV", "#DIV/0!", "#NUM!", "#VALUE!", "#REF!"],
        StringComparer.OrdinalIgnoreCase);

    public static bool IsMissing(string cell) => MissingMarks.Contains(cell);

    public static bool IsNumber(string cell) => (Number(cell, DecimalMark.Point) ?? Number(cell, DecimalMark.Comma)) is not null;

    public static bool IsText(string cell) => !IsMissing(cell) && !IsNumber(cell);

    public static bool IsWhole(string cell) => Number(cell, DecimalMark.Point) is double value && double.IsInteger(value);

    /// <summary>The cell's value if it is a number with this decimal mark. Digits may be grouped in threes.</summary>
    public static double? Number(string cell, DecimalMark mark)
    {
        // The logarithm of a count of 0 is -Inf, which still has its place in the order.
        if (Infinity().IsMatch(cell)) return cell[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        (char own, char other) = mark == DecimalMark.Point ? ('.', ',') : (',', '.');
        if (Grouped().Match(cell) is { Success: true } grouped && grouped.Groups["gap"].Value is [char gap] && gap != own)
            cell = cell.Replace(gap.ToString(), "");
        return !cell.Contains(other) && DelimitedText.TryNumber(cell.Replace(own, '.'), ',', out double value) ? value : null;
    }

    [GeneratedRegex("^[+-]?inf(inity)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Infinity();

    [GeneratedRegex(@"^[+\-\u2212]?[1-9][0-9]{0,2}(?<gap>[.,' \u00A0\u202F\u2019])[0-9]{3}(\k<gap>[0-9]{3})*((?!\k<gap>)[.,][0-9]+)?$")]
    private static partial Regex Grouped();
}
