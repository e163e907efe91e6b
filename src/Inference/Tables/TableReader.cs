using System.Collections.Immutable;
using System.Text.RegularExpressions;

namespace PbnStac.Inference.Tables;

/// <summary>Takes the genes' values from a sheet.</summary>
internal static partial class TableReader
{
    private const int FewestSamples = 3;

    public static ExpressionTable Read(Sheet sheet, TableOptions options)
    {
        var warnings = new List<string>();
        if (options.Sheet is not null && sheet.Name is null) warnings.Add($"{sheet.Title}: a text file has no sheets, so --sheet is ignored.");
        var layout = new Layout(sheet, options);

        int[] samples = Enough(SampleLines.Find(layout, warnings), layout);
        List<IGrouping<string, int>> genes = options.Genes.Count > 0
            ? GeneLines.Of(options.Genes, layout, samples)
            : GeneLines.All(layout, samples, warnings);
        int[] lines = [.. genes.SelectMany(gene => gene)];
        samples = Enough([.. samples.Where(sample => lines.Any(line => !Cell.IsMissing(layout.Genes[line, sample])))], layout);

        bool inRows = layout.GenesIn == GenesIn.Rows;
        (Axis rowAxis, int[] rows, Axis columnAxis, int[] columns) = inRows
            ? (layout.Genes, lines, layout.Samples, samples)
            : (layout.Samples, samples, layout.Genes, lines);
        if (!columnAxis.IsChosen) RefuseOverlongRows(layout, rows);
        var numbers = new NumberReader(layout.Sheet, rows, columns, options.DecimalMark);
        ImmutableArray<MeasuredGene> measured = [.. genes.Select(gene => new MeasuredGene(gene.Key, Label(gene), [.. gene.Select(Levels)]))];

        int missing = measured.SelectMany(gene => gene.Rows).Sum(row => row.Count(double.IsNaN));
        IEnumerable<MeasuredGene> gapped = measured.Where(gene => gene.Rows.Any(row => row.Any(double.IsNaN)));
        if (missing > 0)
            warnings.Add($"{sheet.Title}: {missing:N0} of {lines.Length * samples.Length:N0} values {(missing == 1 ? "is" : "are")} missing, "
                + $"in {Wording.List([.. gapped.Select(gene => Wording.Quote(gene.Id))])}.");
        if (genes.Select(gene => gene.Key).Where(id => Date().IsMatch(id)).ToArray() is [_, ..] dates)
            warnings.Add(
                $"{sheet.Title}: these ids look like dates, which is what a spreadsheet makes of names such as SEPT2: {Wording.List(dates)}.");

        return new(
            measured,
            [.. samples.Select(sample => layout.Samples.Heading(sample) is [_, ..] heading ? heading : layout.Samples.Place(sample))],
            new(sheet.Name, layout.GenesIn, layout.HeaderRow is int header ? sheet.Rows[header].Line : null,
                layout.Samples.Place(layout.Ids), rowAxis.Format(rows), columnAxis.Format(columns)),
            [.. warnings]);

        ImmutableArray<double> Levels(int line) => [.. samples.Select(sample => inRows ? numbers.Read(line, sample) : numbers.Read(sample, line))];

        string? Label(IGrouping<string, int> gene) =>
            layout.Labels is int labels && (options.NameColumn is not null || GeneNames.IsAccession(gene.Key))
            ? gene.Select(line => layout.Genes[line, labels]).FirstOrDefault(label => !Cell.IsMissing(label))
            : null;
    }

    private static int[] Enough(int[] samples, Layout layout) => samples.Length >= FewestSamples ? samples
        : throw layout.Sheet.Error($"at least {FewestSamples} samples are needed, a {layout.Samples.Noun} each, and "
            + $"{(samples.Length == 0 ? "none was" : $"only {layout.Samples.Describe(samples)} could be")} found. "
            + $"{layout.Samples.Flag} says where they are.");

    /// <summary>A separator inside an unquoted cell moves every later value into the next sample.</summary>
    private static void RefuseOverlongRows(Layout layout, int[] rows)
    {
        if (layout.HeaderRow is not int header) return;
        Sheet sheet = layout.Sheet;
        int headed = Array.FindLastIndex(sheet.Rows[header].Cells, cell => cell != "") + 1;
        foreach (int row in rows)
            if (Array.FindLastIndex(sheet.Rows[row].Cells, Cell.IsNumber) is int last && last >= headed)
                throw sheet.Error(row,
                    $"there are numbers up to column {Ranges.Letters(last + 1)}, but headings only up to {Ranges.Letters(headed)}. "
                    + $"{(sheet.Separator is null ? "Add the headings" : "Put quotes around cells that hold the separator")}, "
                    + "or say with --columns where the values are.");
    }

    [GeneratedRegex("^([0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}-(Mar|Sep|Oct|Dec)(-[0-9]+)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Date();
}
