namespace PbnStac.Inference;

/// <summary>Keeps what messages quote from a table short.</summary>
internal static class Wording
{
    private const int MostListed = 10, LongestQuoted = 60;

    public static string List(IReadOnlyCollection<string> items) =>
        string.Join(", ", items.Take(MostListed)) + (items.Count > MostListed ? $" and {items.Count - MostListed} more" : "");

    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(LongestQuoted).Select(c => char.IsControl(c) ? ' ' : c))}{(text.Length > LongestQuoted ? "..." : "")}'";
}
