using PbnStac.Models;
using PbnStac.Models.Naming;

namespace PbnStac.Reports.Prose;

/// <summary>Figures and names inside sentences.</summary>
internal static class Words
{
    /// <summary>Never rounds to 0% or 100% what is not.</summary>
    public static string Percent(double share) => share switch
    {
        <= 0 => "0%",
        >= 1 - 1e-12 => "100%",
        < 0.0001 => "<0.01%",
        > 0.9999 => ">99.99%",
        < 0.01 or > 0.99 => $"{100 * share:0.00}%",
        _ => $"{100 * share:0.0}%",
    };

    public static string Count(long count, string thing) => $"{count:N0} {thing}{(count == 1 ? "" : "s")}";

    public static string List(IEnumerable<string> items, int most = 8) => items.ToArray() switch
    {
        [] => "none",
        [string only] => only,
        var all when all.Length > most => $"{string.Join(", ", all[..most])} and {all.Length - most} more",
        var all => $"{string.Join(", ", all[..^1])} and {all[^1]}",
    };

    /// <summary>The values that a pattern holds.</summary>
    public static string Values(BooleanNetwork network, Pattern pattern, int most = 8) =>
        List(Markers.InWords(pattern, pattern.HeldGenes(), network), most);

    /// <summary>An argument as it would be typed in a shell.</summary>
    public static string Quoted(string argument) =>
        argument.Length > 0 && argument.All(c => char.IsLetterOrDigit(c) || "-_./=,:+".Contains(c, StringComparison.Ordinal))
        ? argument
        : $"'{argument.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
