namespace PbnStac.Models;

/// <summary>Suggests what a misspelt name may have meant.</summary>
internal static class Spelling
{
    private const int LongestCompared = 64;

    /// <summary>The candidate fewest edits away, ignoring case; one that contains the name counts as a single edit.</summary>
    public static string Nearest(string name, IEnumerable<string> candidates) => candidates.MinBy(candidate =>
        Math.Min(Edits(Fold(name), Fold(candidate)),
            candidate.Contains(name, StringComparison.OrdinalIgnoreCase) ? 1 + candidate.Length / 1e3 : int.MaxValue)) ?? "";

    private static string Fold(string text) => text[..Math.Min(text.Length, LongestCompared)].ToUpperInvariant();

    private static int Edits(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (a[i - 1] == b[j - 1] ? 0 : 1)));
        }
        return row[^1];
    }
}
