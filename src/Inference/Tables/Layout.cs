using PbnStac.Models;

namespace PbnStac.Inference.Tables;

/// <summary>Where a sheet's header and gene ids are, and which way it lies.</summary>
internal sealed class Layout
{
    private const int RowsProbed = 500;

    private readonly Axis rows, columns;
    private readonly TableOptions options;
    private readonly int[] probe;
    private readonly int? labelColumn, counterColumn;

    public Layout(Sheet sheet, TableOptions options)
    {
        this.options = options;
        HeaderRow = Header.Find(sheet, options);
        Sheet = HeaderRow is int header ? Header.Align(sheet, header) : sheet;
        int[] body = [.. Enumerable.Range(0, Sheet.Rows.Count).Where(row => row > (HeaderRow ?? -1) && !Sheet.IsRemark(row))];
        probe = [.. body.Where(row => Sheet.Rows[row].Cells.Where(Cell.IsNumber).Skip(1).Any()).Take(RowsProbed)];
        if (probe.Length == 0) throw Sheet.Error("no row below the header has two numbers.");
        columns = Axis.Columns(Sheet, HeaderRow, options.Columns);
        (labelColumn, counterColumn) = FindLabelColumn();
        rows = Axis.Rows(Sheet, body, labelColumn, options.Rows);

        GenesIn? lie = options.GenesIn ?? ((options.IdColumn ?? options.NameColumn) is null ? null : GenesIn.Rows);
        if (lie == GenesIn.Columns && (options.IdColumn ?? options.NameColumn) is not null)
            throw new InputException(
                "--id-column and --name-column are for genes in rows. With genes in columns, --header-row says where the ids are.");
        (GenesIn, Ids) = options.IdColumn is string named ? (GenesIn.Rows, FindColumn(named, "--id-column"))
            : options.Genes.Count > 0 ? LocateWanted(lie)
            : (lie ?? Guess()) == GenesIn.Rows
                ? (GenesIn.Rows, labelColumn ?? throw Sheet.Error("no column looks like gene ids. Name it with --id-column."))
            : (GenesIn.Columns, HeaderRow ?? throw Sheet.Error("no row looks like gene ids. Name it with --header-row."));
        Labels = options.NameColumn is string labels ? FindColumn(labels, "--name-column")
            : Samples.All.Where(line => line != Ids && Headings.RankAsNames(Samples.Heading(line)) is not null)
                .Select(line => (int?)line).MinBy(line => Headings.RankAsNames(Samples.Heading(line!.Value)));
    }

    public Sheet Sheet { get; }

    public int? HeaderRow { get; }

    public GenesIn GenesIn { get; }

    public Axis Genes => GenesIn == GenesIn.Rows ? rows : columns;

    public Axis Samples => GenesIn == GenesIn.Rows ? columns : rows;

    /// <summary>The line across the genes that holds their ids.</summary>
    public int Ids { get; }

    /// <summary>The line across the genes that holds their symbols or descriptions, if there is one.</summary>
    public int? Labels { get; }

    /// <summary>The lines that may hold a gene's values.</summary>
    public IEnumerable<int> GeneLines => Genes.Allowed.Where(line => GenesIn == GenesIn.Rows || HoldsValues(line) || options.Genes.Count > 0);

    /// <summary>The lines that may hold a sample's values.</summary>
    public IEnumerable<int> SampleLines =>
        Samples.All.Where(line => line != Ids && line != Labels && (GenesIn == GenesIn.Columns || HoldsValues(line)));

    public string IdAt(int geneLine) => WantedGenes.IdIn(Genes[geneLine, Ids]);

    private bool HoldsValues(int column) => column != labelColumn && column != counterColumn;

    /// <summary>The column that names the rows, and one before it that only counts them. It is the first unless that holds values.</summary>
    private (int? Labels, int? Counter) FindLabelColumn()
    {
        int first = probe.Min(row => Array.FindIndex(Sheet.Rows[row].Cells, cell => cell != ""));
        if (IsText(first)) return (first, null);
        bool counts = probe.Select((row, i) => Cell.Number(Sheet[row, first], DecimalMark.Point) - i).Distinct().ToArray() is [0 or 1];
        if (counts && IsText(first + 1) && !Headings.OfGenes(columns.Heading(first))) return (first + 1, first);
        bool headed = HeaderRow is not null && (columns.Heading(first) == "" || Headings.IsCorner(columns.Heading(first)));
        if (counts || (IsWhole(first) && (headed || IsText(first + 1)))) return (first, null);
        return (columns.All.Where(column => Headings.IsCorner(columns.Heading(column)) && (IsText(column) || IsWhole(column)))
            .Concat(columns.All.Where(IsText)).Cast<int?>().FirstOrDefault(), null);

        bool IsText(int column) => probe.Count(row => Cell.IsText(Sheet[row, column])) * 2 > probe.Length;

        // A spreadsheet may show the id 24007 as 24.007.
        bool IsWhole(int column) => probe.Select(row => Sheet[row, column]).Where(Cell.IsNumber).DefaultIfEmpty("")
            .All(cell => Cell.IsWhole(cell) || Cell.Number(cell, DecimalMark.Comma) % 1 == 0);
    }

    private int FindColumn(string name, string flag) =>
        Array.FindIndex(columns.All, column => columns.Heading(column).Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)) is >= 0 and int headed
            ? headed
        : Ranges.ColumnNumber(name.Trim()) is int number && number <= Sheet.Width ? number - 1
        : throw Sheet.Error(
            $"{flag} {Wording.Quote(name)} is neither a heading nor a column's letter. The table has {columns.Describe(columns.All)}.");

    /// <summary>The column or row that holds most of the wanted ids.</summary>
    private (GenesIn, int) LocateWanted(GenesIn? lie)
    {
        var wanted = new WantedGenes(options.Genes);
        List<(GenesIn Lie, int Line, int Found)> places =
        [
            .. columns.All.Select(column => (GenesIn.Rows, column, wanted.CountIn(rows.All.Select(row => Sheet[row, column])))),
            .. Enumerable.Range(0, HeaderRow + 1 ?? 0).Select(row => (GenesIn.Columns, row, wanted.CountIn(Sheet.Rows[row].Cells))),
        ];
        places.RemoveAll(place => place.Found == 0 || place.Lie != (lie ?? place.Lie));
        if (places.Count == 0)
        {
            string[] ids =
                [.. lie == GenesIn.Columns ? [] : rows.All.Select(rows.Heading), .. lie == GenesIn.Rows ? [] : columns.All.Select(columns.Heading)];
            throw Sheet.Error($"none of the genes is in the table{(lie is null ? "" : $"'s {(lie == GenesIn.Rows ? "rows" : "columns")}")}. "
                + $"The nearest id to {Wording.Quote(options.Genes[0])} is "
                + $"{Wording.Quote(Spelling.Nearest(options.Genes[0], ids.Where(id => id != "")))}.");
        }

        // Ids that are numbers also turn up among counts, so the usual places win where they do as well.
        if (options.Genes.All(Cell.IsNumber) && places.Exists(place => IsUsual(place) && place.Found * 2 > options.Genes.Count))
            places.RemoveAll(place => !IsUsual(place));
        int most = places.Max(place => place.Found);
        places.RemoveAll(place => place.Found < most);
        if (places.DistinctBy(place => place.Lie).Count() > 1)
            throw Sheet.Error("the ids occur both down a column and along the header. Give --genes-in rows or --genes-in columns.");
        if (places[0].Lie == GenesIn.Columns) return (GenesIn.Columns, places[^1].Line);
        return places.TrueForAll(place => Holding(place.Line).SequenceEqual(Holding(places[0].Line)))
            ? (GenesIn.Rows, places[0].Line)
            : throw Sheet.Error(
                $"the ids occur on different rows in {columns.Describe(places.Select(place => place.Line))}. Choose one with --id-column.");

        bool IsUsual((GenesIn Lie, int Line, int Found) place) => place.Line == (place.Lie == GenesIn.Rows ? labelColumn : HeaderRow);

        IEnumerable<int> Holding(int column) => rows.All.Where(row => wanted.CountIn([Sheet[row, column]]) > 0);
    }

    /// <summary>Which way the table lies, going by the heading of the labels and by labels that are numbered like samples.</summary>
    private GenesIn Guess()
    {
        if (HeaderRow is null) return GenesIn.Rows;
        string? along = Headings.SeriesStem(
            [.. columns.All.Where(column => HoldsValues(column) && probe.Any(row => Cell.IsNumber(Sheet[row, column]))).Select(columns.Heading)]);
        if (labelColumn is not int labels) return GeneLikeness(along) < 0 ? GenesIn.Rows : GenesIn.Columns;
        string? down = Headings.SeriesStem([.. probe.Select(rows.Heading)]);

        // Each clue is positive for genes in rows. Words outweigh mere numbering, since gene families are numbered too.
        int[] words = [GeneLikeness(columns.Heading(labels)), GeneLikeness(down), -GeneLikeness(along)];
        int[] clues = words.Any(clue => clue != 0) ? words : [down is null ? 0 : -1, along is null ? 0 : 1];
        return (clues.Contains(1), clues.Contains(-1)) switch
        {
            (true, false) => GenesIn.Rows,
            (false, true) => GenesIn.Columns,
            _ => throw Sheet.Error($"the headings do not say whether the genes are the rows, such as {Wording.Quote(rows.Heading(probe[0]))}, "
                + $"or the columns, such as {Wording.Quote(columns.Heading(Sheet.Rows[HeaderRow.Value].Cells.Length - 1))}. "
                + "Give --genes-in rows or --genes-in columns, or list them with --genes."),
        };

        static int GeneLikeness(string? heading) => heading switch
        {
            null => 0,
            "g" => 1,
            "s" => -1,
            _ => (Headings.OfGenes(heading) ? 1 : 0) - (Headings.OfSamples(heading) ? 1 : 0),
        };
    }
}
