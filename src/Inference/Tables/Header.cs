namespace PbnStac.Inference.Tables;

/// <summary>Finds the row of headings among a sheet's titles and notes.</summary>
internal static class Header
{
    private const int RowsProbed = 500;

    public static bool HasNumbers(Sheet sheet) => RowsWithNumbers(sheet).Count > 0;

    /// <summary>The header's index, or null where the table has none.</summary>
    public static int? Find(Sheet sheet, TableOptions options)
    {
        List<(int Row, int Numbers)> numeric = RowsWithNumbers(sheet);
        if (numeric.Count == 0)
            throw sheet.Error("no row has two numbers. The table needs a row a gene and a column a sample, "
                + "or the reverse, with commas, semicolons or tabs between them. "
                + "Pivot a list that has one value a row.");
        if (options.HeaderRow is int line)
            return line == 0 ? null : sheet.Rows.FindIndex(row => row.Line == line) is >= 0 and int index
                ? index
                : throw sheet.Error($"--header-row {line} names a row that holds nothing.");

        // A preamble may hold a few numbers too: a year, or the table's size.
        int typical = numeric.Select(row => row.Numbers).Order().ElementAt(numeric.Count / 2);
        int first = numeric.Find(row => row.Numbers * 3 > typical * 2).Row;
        int[] body = [.. numeric.Select(row => row.Row).Where(row => row >= first)];
        int[] columns =
            [.. Enumerable.Range(0, sheet.Width).Where(column => body.Count(row => Cell.IsNumber(sheet[row, column])) * 2 >= body.Length)];

        // Rows of groups or units repeat their cells, and headings do not.
        (int Row, int Different) worded = Enumerable.Range(0, first).Reverse()
            .Select(row => (Row: row, Texts: columns.Select(column => sheet[row, column]).Where(Cell.IsText).ToArray()))
            .Where(row => row.Texts.Length * 2 > columns.Length)
            .Select(row => (row.Row, Different: row.Texts.Distinct().Count())).DefaultIfEmpty().MaxBy(row => row.Different);
        if (worded.Different * 2 > columns.Length) return worded.Row;

        // Headings may be numbers themselves: times, doses, or the ids of genes.
        string corner = sheet[first, body.Min(row => Array.FindIndex(sheet.Rows[row].Cells, cell => cell != ""))];
        if (corner == "" || Headings.IsCorner(corner)
            || (options.Genes.Count > 1 && new WantedGenes(options.Genes).AreAllIn(sheet.Rows[first].Cells))) return first;
        if (worded.Different > 0) return worded.Row;

        string[] cells = [.. columns.Select(column => sheet[first, column]).Where(cell => !Cell.IsMissing(cell))];
        double?[] values = [.. cells.Select(cell => Cell.Number(cell, DecimalMark.Point))];
        return cells.Any(Cell.IsText) || values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second)
            ? throw sheet.Error(first, "this row could hold headings or values. "
                + $"Give --header-row {sheet.Rows[first].Line}, or --header-row 0 if the table has no headings.")
            : null;
    }

    /// <summary>R's write.table leaves out the heading of the row names, which puts every heading one column too far left.</summary>
    public static Sheet Align(Sheet sheet, int header)
    {
        (int line, string[] headings) = sheet.Rows[header];
        string[][] body = [.. RowsWithNumbers(sheet).Where(row => row.Row > header).Select(row => sheet.Rows[row.Row].Cells)];
        bool oneShort = body.All(cells => cells.Length == headings.Length + 1) && body.Any(cells => cells[^1] != "");
        return sheet.Separator is not null && oneShort && headings[0] != "" && !Headings.IsCorner(headings[0])
            ? sheet with { Rows = [.. sheet.Rows[..header], (line, ["", .. headings]), .. sheet.Rows[(header + 1)..]] }
            : sheet;
    }

    private static List<(int Row, int Numbers)> RowsWithNumbers(Sheet sheet) => [.. Enumerable.Range(0, sheet.Rows.Count)
        .Where(row => !sheet.IsRemark(row)).Select(row => (Row: row, Numbers: sheet.Rows[row].Cells.Count(Cell.IsNumber)))
        .Where(row => row.Numbers >= 2).Take(RowsProbed)];
}
