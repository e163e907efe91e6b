namespace PbnStac.Inference;

/// <summary>Which way a table lies.</summary>
public enum GenesIn
{
    /// <summary>A row a gene and a column a sample.</summary>
    Rows,

    /// <summary>A column a gene and a row a sample.</summary>
    Columns,
}

/// <summary>What separates a number's whole part from its fraction.</summary>
public enum DecimalMark
{
    /// <summary>As in 1,234.5.</summary>
    Point,

    /// <summary>As in 1.234,5.</summary>
    Comma,
}

/// <summary>What to take from a file of expression data. Whatever is left unset is worked out from the file, or asked for in an error.</summary>
/// <remarks>Errors name these settings by their command-line flags: <c>--id-column</c> for <see cref="IdColumn"/>, and so on.</remarks>
public sealed record TableOptions
{
    /// <summary>The ids of the genes, in the order the model is to have them. None means all, if there are at most 100.</summary>
    public IReadOnlyList<string> Genes { get; init; } = [];

    /// <summary>The name of a workbook's sheet.</summary>
    public string? Sheet { get; init; }

    /// <summary>The columns that hold values, as a spreadsheet names them: <c>F:AJ</c> or <c>B:D,G</c>.</summary>
    public string? Columns { get; init; }

    /// <summary>The rows that hold values, counted from 1: <c>3:40</c> or <c>2:9,12</c>. In a text file these are lines.</summary>
    public string? Rows { get; init; }

    /// <summary>Whether the genes are the rows or the columns.</summary>
    public GenesIn? GenesIn { get; init; }

    /// <summary>The row that holds the columns' headings, counted from 1; 0 if there is none.</summary>
    public int? HeaderRow { get; init; }

    /// <summary>The column of gene ids, by heading or letter. Only for genes in rows.</summary>
    public string? IdColumn { get; init; }

    /// <summary>The column that the genes' names are made from, by heading or letter. Only for genes in rows.</summary>
    public string? NameColumn { get; init; }

    /// <summary>Settles numbers such as 1,234 that can be read in two ways.</summary>
    public DecimalMark? DecimalMark { get; init; }
}
