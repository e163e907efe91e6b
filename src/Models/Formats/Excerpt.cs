using System.Globalization;
using System.Text;

namespace PbnStac.Models.Formats;

/// <summary>Shows pieces of a user's file in messages.</summary>
internal static class Excerpt
{
    private const int Longest = 60, MostListed = 10;

    /// <summary>The text in quotes, cut short and on one line, with invisible characters spelt out.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        var shown = new StringBuilder("'");
        foreach (char c in text[..Math.Min(text.Length, Longest)])
        {
            if (char.IsWhiteSpace(c)) shown.Append(' ');
            else if (char.GetUnicodeCategory(c) is UnicodeCategory.Control or UnicodeCategory.Surrogate
                or UnicodeCategory.Format or UnicodeCategory.NonSpacingMark)
                shown.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:X4}");
            else shown.Append(c);
        }
        return shown.Append(text.Length > Longest ? "...'" : "'").ToString();
    }

    /// <summary>The first few names, quoted, and how many more there are.</summary>
    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MostListed).Select(name => Quote(name)))
            + (names.Count > MostListed ? $" and {names.Count - MostListed:N0} more" : "");
}
