using System.Collections.Immutable;
using PbnStac.Inference.Tables;
using PbnStac.Models;

namespace PbnStac.Inference;

/// <summary>The measurements of one gene.</summary>
/// <param name="Id">As the table has it.</param>
/// <param name="Label">The table's symbol or description for a gene whose id is no name, else null.</param>
/// <param name="Rows">One for each time the table lists the gene: a level a sample, NaN where it is missing, and never NaN throughout.</param>
public sealed record MeasuredGene(string Id, string? Label, ImmutableArray<ImmutableArray<double>> Rows);

/// <summary>Where in its file a table was found.</summary>
/// <param name="Sheet">The workbook's sheet; null for a text file.</param>
/// <param name="GenesIn">Which way it lies.</param>
/// <param name="HeaderRow">Counted from 1; null where there is none.</param>
/// <param name="Ids">The column or row of gene ids, as in <c>column A</c>.</param>
/// <param name="Rows">The rows whose values were taken, written as for <see cref="TableOptions.Rows"/>.</param>
/// <param name="Columns">The columns whose values were taken, written as for <see cref="TableOptions.Columns"/>.</param>
public sealed record TableSource(string? Sheet, GenesIn GenesIn, int? HeaderRow, string Ids, string Rows, string Columns);

/// <summary>Expression levels of some genes in some samples.</summary>
public sealed class ExpressionTable
{
    internal ExpressionTable(ImmutableArray<MeasuredGene> genes, ImmutableArray<string> samples,
        TableSource source, ImmutableArray<string> warnings) =>
        (Genes, Samples, Source, Warnings) = (genes, samples, source, warnings);

    /// <summary>At least one, in the order asked for, or else the file's.</summary>
    public ImmutableArray<MeasuredGene> Genes { get; }

    /// <summary>The samples' headings, or their positions where they have none. They may repeat.</summary>
    public ImmutableArray<string> Samples { get; }

    /// <summary>Which rows and columns were taken.</summary>
    public TableSource Source { get; }

    /// <summary>What was left out or looks like a slip, each a full sentence that names the file.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>Reads delimited text or an Excel workbook, telling them apart by content.</summary>
    /// <exception cref="InputException">The file is unusable, or can be read in several ways; the message names the setting that decides.</exception>
    public static ExpressionTable Read(string path, TableOptions? options = null)
    {
        options ??= new();
        options = options with { Genes = [.. options.Genes.Select(id => id.Trim()).Where(id => id != "")] };
        return TableReader.Read(SheetFile.Open(path, options), options);
    }
}
