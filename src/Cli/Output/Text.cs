using PbnStac.Models;

namespace PbnStac.Cli.Output;

/// <summary>Figures, names and tables for people.</summary>
internal static class Text
{
    /// <summary>A user's text cannot move the cursor or start a line of its own.</summary>
    public static string Printable(string line) => string.Concat(line.Select(c => char.IsControl(c) ? '?' : c));

    public static string Length(double? length) => length is double known ? $"{known:0.000}" : "-";

    public static string Names(BooleanNetwork network, IEnumerable<int> genes, int most = 12)
    {
        string[] names = [.. genes.Select(gene => network.Genes[gene].Name)];
        return string.Join(", ", names.Take(most)) + (names.Length > most ? $" and {names.Length - most} more" : "");
    }

    /// <summary>The values of some genes, in words.</summary>
    public static string Values(BooleanNetwork network, Pattern pattern, IEnumerable<int> genes) =>
        string.Join(", ",
            genes.Select(gene => $"{network.Genes[gene].Name} {pattern[gene] switch { true => "on", false => "off", _ => "oscillating" }}"));

    public static IEnumerable<string> Table(IEnumerable<string[]> rows, string indent = "")
    {
        string[][] all = [.. rows];
        int[] widths = [.. Enumerable.Range(0, all[0].Length).Select(column => all.Max(row => row[column].Length))];
        return all.Select(row => indent + string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))));
    }
}
