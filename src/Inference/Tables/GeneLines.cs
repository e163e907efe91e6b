using PbnStac.Models;

namespace PbnStac.Inference.Tables;

/// <summary>Finds the rows, or with genes in columns the columns, of each gene.</summary>
internal static class GeneLines
{
    private const int MostUnlisted = 100;

    /// <summary>The genes that were asked for, in that order. A line with no value in any sample is passed over.</summary>
    public static List<IGrouping<string, int>> Of(IReadOnlyList<string> ids, Layout layout, int[] samples)
    {
        ILookup<string, int> byId = layout.GeneLines.ToLookup(layout.IdAt, StringComparer.OrdinalIgnoreCase);
        if (ids.Where(id => !byId.Contains(WantedGenes.IdIn(id))).ToArray() is [string first, ..] absent)
            throw layout.Sheet.Error($"{layout.Samples.Place(layout.Ids)} has no gene {Wording.List([.. absent.Select(Wording.Quote)])}"
                + $"{(layout.Genes.IsChosen ? $" within {layout.Genes.Flag}" : "")}. "
                + $"The nearest id to {Wording.Quote(first)} is "
                + $"{Wording.Quote(Spelling.Nearest(first, byId.Select(gene => gene.Key).Where(id => id != "")))}.");
        return [.. ids.Select(WantedGenes.IdIn).SelectMany(Lines).Distinct().GroupBy(layout.IdAt)];

        int[] Lines(string id)
        {
            // Case can matter: in the fruit fly, Dl and dl are different genes.
            List<IGrouping<string, int>> spellings = [.. byId[id].GroupBy(layout.IdAt)];
            IGrouping<string, int> gene = spellings.Find(spelling => spelling.Key == id) ?? (spellings is [var only] ? only
                : throw layout.Sheet.Error($"{Wording.Quote(id)} could be "
                    + $"{Wording.List([.. spellings.Select(spelling => Wording.Quote(spelling.Key))])}. Spell it in --genes as the table does."));
            return gene.Where(line => samples.Any(sample => !Cell.IsMissing(layout.Genes[line, sample]))).ToArray() is [_, ..] measured
                ? measured
                : throw layout.Sheet.Error($"the gene {Wording.Quote(id)} has no value in any sample. Leave it out of --genes.");
        }
    }

    /// <summary>Every gene that has an id and values, in the table's order.</summary>
    public static List<IGrouping<string, int>> All(Layout layout, int[] samples, List<string> warnings)
    {
        Axis axis = layout.Genes;
        int[] lines = [.. layout.GeneLines.Where(line => layout.IdAt(line) != "" && (axis.IsChosen || !Headings.IsAnnotation(layout.IdAt(line)))
            && samples.Where(sample => Cell.IsNumber(axis[line, sample])).Skip(1).Any())];
        List<IGrouping<string, int>> genes = [.. lines.GroupBy(layout.IdAt)];
        if (genes.Count == 0) throw layout.Sheet.Error($"no {axis.Noun} has both an id in {layout.Samples.Place(layout.Ids)} and values.");
        if (genes.Count > MostUnlisted)
            throw layout.Sheet.Error($"there are {genes.Count:N0} genes, too many to try every three of. "
                + $"Choose some with --genes, as in --genes {string.Join(',', genes.Take(4).Select(gene => gene.Key))}.");

        int[] leftOut = [.. layout.GeneLines.Except(lines)
            .Where(line => (line > lines[0] && line < lines[^1] && layout.IdAt(line) != "") || samples.Any(sample => axis[line, sample] != ""))];
        if (leftOut.Length > 0)
            warnings.Add($"{layout.Sheet.Title}: these lack an id or values, or do not look like genes, and are left out: "
                + $"{axis.Describe(leftOut)}. --genes says exactly which to take.");
        return genes;
    }
}
