namespace PbnStac.Models.Formats;

/// <summary>A trimmed line of a file.</summary>
/// <param name="Number">Counted from 1.</param>
/// <param name="Text">Never empty.</param>
internal sealed record Line(int Number, string Text)
{
    /// <summary>The lines that are not blank.</summary>
    public static IEnumerable<Line> Of(string text)
    {
        for (int start = 0, number = 1; start < text.Length; number++)
        {
            int end = text.IndexOf('\n', start);
            if (end < 0) end = text.Length;
            string trimmed = text.AsSpan(start, end - start).Trim().ToString();
            if (trimmed.Length > 0) yield return new(number, trimmed);
            start = end + 1;
        }
    }

    /// <summary>The text before a comment that runs to the end of the line.</summary>
    public static string Before(string comment, string text) =>
        text.IndexOf(comment, StringComparison.Ordinal) is >= 0 and int start ? text[..start].TrimEnd() : text;
}
