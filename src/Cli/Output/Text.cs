using PbnStac.Models;
using PbnStac.Models.Naming;

namespace PbnStac.Cli.Output;

/// <summary>Figures, names and tables for people.</summary>
internal static class Text
{
    /// <summary>A user's text cannot move the cursor or start a line of its own.</summary>
    public static string Printable(string line) => string.Concat(line.Select(c => char.IsControl(c) ? '?' : c));

    public static string Length(double? length) => length is double known ? $"{known:0.000}" : "-";

    public static string Names(BooleanNetwork network, IEnumerable<int> genes, int most = 12) =>
        List(network.ComponentsOf(genes).Select(gene => gene.Name), most);

    /// <summary>The first few items, and how many more there are.</summary>
    public static string List(IEnumerable<string> items, int most)
    {
        string[] all = [.. items];
        return string.Join(", ", all.Take(most)) + (all.Length > most ? $" and {all.Length - most} more" : "");
    }

    /// <summary>The values of some genes, in words.</summary>
    public static string Values(BooleanNetwork network, Pattern pattern, IEnumerable<int> genes) =>
        string.Join(", ", Markers.InWords(pattern, genes, network));

    public static IEnumerable<string> Table(IEnumerable<string[]> rows, string indent = "")
    {
        string[][] all = [.. rows];
        int[] widths = [.. Enumerable.Range(0, all[0].Length).Select(column => all.Max(row => row[column].Length))];
        return all.Select(row => indent + string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))));
    }
}
