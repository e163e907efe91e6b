using PbnStac.Control;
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

    /// <summary>A share of so many runs, with no more digits than they support; null for one that is exact.</summary>
    public static string Percent(double share, int? runs) => runs is int count ? Percent(share, Decimals(share, count), Math.Round) : Percent(share);

    /// <summary>"87% (95% interval 86% to 89%, from 2,000 fresh runs)". The interval is rounded outward.</summary>
    public static string WithInterval(Chance chance) =>
        $"{Percent(chance.Estimate, chance.Runs)} (95% interval {Interval(chance)}, from {chance.Runs:N0} fresh runs)";

    /// <summary>"86% to 89%", rounded outward.</summary>
    public static string Interval(Chance chance)
    {
        int decimals = Decimals(chance.Estimate, chance.Runs);
        return $"{Percent(chance.Low, decimals, Math.Floor)} to {Percent(chance.High, decimals, Math.Ceiling)}";
    }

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

    /// <summary>"GATA1 off" or "p53 to 2" for a flip, and "p53 at 2" for a hold.</summary>
    public static IEnumerable<string> Settings(BooleanNetwork network, ProtocolStep step) => step.Flips.Select(flip =>
        step.Perturbation == PerturbationKind.Instant
            ? Markers.Switched(flip.Gene.Index, flip.On, network)
            : Markers.InWords(network.ComponentOf(flip.Gene.Index), network.LevelAfter(flip.Gene.Index, flip.On)));

    /// <summary>What the model's file calls a gene, where that adds to its name.</summary>
    public static string? LabelOf(Component gene) => gene.Name == gene.Id && gene.Label != gene.Id ? gene.Label : null;

    public static string KindOfModel(BooleanNetwork network) =>
        $"{(network.IsMultiValued ? "Multi-valued" : network.IsProbabilistic ? "Probabilistic Boolean" : "Boolean")} network of "
        + Count(network.Components.Length, "gene");

    /// <summary>An argument as it would be typed in a shell.</summary>
    public static string Quoted(string argument) => Quoted(argument, forWindows: OperatingSystem.IsWindows());

    /// <summary>cmd.exe knows only double quotes, and PowerShell reads a bare comma as a list.</summary>
    public static string Quoted(string argument, bool forWindows)
    {
        string plainSigns = forWindows ? @"-_./=:+\" : "-_./=,:+";
        if (argument.Length > 0 && argument.All(c => char.IsLetterOrDigit(c) || plainSigns.Contains(c, StringComparison.Ordinal))) return argument;
        if (!forWindows) return $"'{argument.Replace("'", @"'\''", StringComparison.Ordinal)}'";

        // Backslashes would escape the closing quote, unless they are doubled.
        string lastBackslashes = argument[argument.TrimEnd('\\').Length..];
        return $"\"{argument.Replace("\"", "\"\"", StringComparison.Ordinal)}{lastBackslashes}\"";
    }

    /// <summary>The last digit shown is the first in which twice the standard error reaches.</summary>
    private static int Decimals(double share, int runs)
    {
        const int MostDecimals = 2;
        double error = 100 * Math.Max(Math.Sqrt(share * (1 - share) / runs), 1.0 / runs);
        return Math.Clamp((int)Math.Ceiling(-Math.Log10(2 * error)), 0, MostDecimals);
    }

    private static string Percent(double share, int decimals, Func<double, double> round)
    {
        if (share is <= 0 or >= 1 - 1e-12) return Percent(share);
        double unit = Math.Pow(10, -decimals), shown = unit * round(100 * share / unit);
        string Text(double percent) => $"{percent.ToString($"F{decimals}", null)}%";
        return shown < unit / 2 ? $"<{Text(unit)}" : shown > 100 - unit / 2 ? $">{Text(100 - unit)}" : Text(shown);
    }
}
