using System.Collections.Immutable;
using PbnStac.Models;
using PbnStac.Models.Text;

namespace PbnStac.Control.Problems;

/// <summary>Reads a table of gene and cost, as a spreadsheet saves it. Setting a gene to any level costs the same.</summary>
internal static class CostFile
{
    private const double Unlisted = 1, WidestRatio = 1e6;

    public static ImmutableArray<double> Read(string path, BooleanNetwork network)
    {
        var costs = new Dictionary<int, double>();
        List<(int Line, string[] Cells)> rows = DelimitedText.Read(path, out char separator);
        HashSet<int> usedColumns = [.. rows.SelectMany(row => row.Cells.Index().Where(cell => cell.Item.Length > 0).Select(cell => cell.Index))];
        foreach (var (line, row) in rows)
        {
            string[] cells = [.. row.Where((_, column) => usedColumns.Contains(column)).SkipWhile(cell => cell.Length == 0)];

            // With a third column, a number before the gene may be the row's number rather than the cost.
            if (usedColumns.Count == 2 && cells is [string first, string second] && !network.Has(first)
                && !first.StartsWith('#') && network.Has(second)) cells = [second, first];
            if (cells.Length == 0 || cells[0].StartsWith('#')) continue;
            double cost = 0;
            bool hasNumber = cells.Length > 1 && DelimitedText.TryNumber(cells[1], separator, out cost);

            // Titles and the header come before the first gene, and hold no number.
            if (costs.Count == 0 && !hasNumber && !network.Has(cells[0])) continue;
            int gene = Find(network, cells[0], path, line);
            if (!hasNumber || !double.IsFinite(cost) || cost < 0)
                throw InputException.At(path, line, $"the cost of {cells[0]} must be a number of 0 or more, but is '{cells.ElementAtOrDefault(1)}'.");
            if (separator == ',' && cells.Length > 2 && cells[1].All(char.IsAsciiDigit) && cells[2].Length > 0 && cells[2].All(char.IsAsciiDigit))
                throw InputException.At(path, line, $"'{cells[1]},{cells[2]}' may be one number or two. Write it with a decimal point.");
            if (separator == ';'
                && cells[1] is [>= '1' and <= '9', .. { Length: <= 2 }, '.', >= '0' and <= '9', >= '0' and <= '9', >= '0' and <= '9'])
                throw InputException.At(
                    path, line, $"the point in '{cells[1]}' may mark thousands or decimals. Leave it out, or write a decimal comma.");
            if (!costs.TryAdd(gene, cost) && costs[gene] != cost)
                throw InputException.At(path, line, $"{cells[0]} is given a second, different cost.");
        }
        if (costs.Count == 0) throw new InputException($"{path}: no row holds a gene of the model followed by its cost.");

        double CostOf(Component gene) => costs.GetValueOrDefault(gene.First, Unlisted);
        ImmutableArray<double> all = [.. Enumerable.Range(0, network.Size).Select(g => CostOf(network.ComponentOf(g)))];
        return all.Max() <= WidestRatio * all.Where(cost => cost > 0).DefaultIfEmpty().Min()
            ? all
            : throw new InputException($"{path}: costs differ more than a millionfold (a gene that is not listed costs 1). "
                + "Use --forbid for genes that are out of the question.");
    }

    private static int Find(BooleanNetwork network, string name, string path, int line)
    {
        try
        {
            return network.Find(name).Index;
        }
        catch (InputException unknown)
        {
            throw InputException.At(path, line, unknown.Message);
        }
    }
}
