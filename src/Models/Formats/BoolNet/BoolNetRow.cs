using System.Text;
using System.Text.RegularExpressions;

namespace PbnStac.Models.Formats;

/// <summary>Cuts a line of BoolNet text into cells, whether it was typed or went through a spreadsheet.</summary>
/// <remarks>This is not CSV: commas in parentheses do not separate, and comments trail.</remarks>
internal static partial class BoolNetRow
{
    /// <summary>The trimmed cells, without empty ones at the end; none for a comment or an empty row.</summary>
    public static List<string> Cells(string line)
    {
        List<string> cells = Split(line);
        // A spreadsheet that expected another separator keeps the whole line in one quoted cell.
        return cells is [string only] && line[0] == '"' ? Split(only) : cells;
    }

    /// <summary>Whether the cells are those of <c>targets, factors</c>, in any order and beside any others.</summary>
    public static bool IsHeader(List<string> cells) => cells.Exists(IsTargets) && cells.Exists(IsFactors);

    public static bool IsTargets(string cell) => Is(cell, "targets");

    public static bool IsFactors(string cell) => Is(cell, "factors") || Is(cell, "functions");

    public static bool IsProbabilities(string cell) => cell.StartsWith("prob", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether the cell may be the title of the genes' column, in words that BoolNet does not know.</summary>
    public static bool ResemblesTargets(string cell) => OtherTargets().IsMatch(cell);

    public static bool ResemblesFactors(string cell) => OtherFactors().IsMatch(cell);

    [GeneratedRegex("^(target[ _]?)?(target|gene|node|component|specie|variable|name|protein)s?([ _]?(name|id)s?)?$", RegexOptions.IgnoreCase)]
    private static partial Regex OtherTargets();

    [GeneratedRegex("^((boolean|logical|logic|update|regulatory)[ _]?)?(factor|function|rule|expression|logic|formula|equation)s?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex OtherFactors();

    private static bool Is(string cell, string word) => cell.Equals(word, StringComparison.OrdinalIgnoreCase);

    private static List<string> Split(string line)
    {
        char separator = Separator(line);
        var cells = new List<string>();
        var cell = new StringBuilder();
        bool quoted = false, inComment = false;
        int depth = 0;
        foreach (char c in line)
        {
            if (c is '"' or '\u201C' or '\u201D') quoted = !quoted;
            else if (c == separator && !quoted && depth <= 0)
            {
                string text = cell.ToString().Trim();
                // Several tabs in a row only line up the columns.
                if (text.Length > 0 || separator != '\t') cells.Add(text);
                (depth, inComment) = (0, false);
                cell.Clear();
            }
            else if (inComment) continue;
            else if (c == '#' && quoted && cells.Count > 0) inComment = true;
            else if (c == '#') break;
            else
            {
                depth += c == '(' ? 1 : c == ')' ? -1 : 0;
                cell.Append(c);
            }
        }
        cells.Add(cell.ToString().TrimEnd().TrimEnd(';', ',', '\t', ' ').Trim());
        while (cells is [.., ""]) cells.RemoveAt(cells.Count - 1);
        return cells;
    }

    /// <summary>A name holds no separator, so the first one outside quotes is the line's. A tab before a comma is only a blank.</summary>
    private static char Separator(string line)
    {
        bool quoted = false;
        for (int i = 0; i < line.Length; i++)
        {
            if (line[i] == '"') quoted = !quoted;
            else if (!quoted && line[i] is ',' or ';' or '\t') return line.AsSpan(i).TrimStart() is [',' or ';', ..] rest ? rest[0] : '\t';
        }
        return ',';
    }
}
