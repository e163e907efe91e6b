using PbnStac.Models;

namespace PbnStac.Inference.Tables;

/// <summary>
/// The rows of a text file or worksheet that hold something. Rows and columns are indexed from 0; a row's line is its number for people.
/// </summary>
/// <param name="Path">The file.</param>
/// <param name="Name">The worksheet's; null for text.</param>
/// <param name="Separator">The text's; null for a worksheet.</param>
/// <param name="Rows">Trimmed cells.</param>
internal sealed record Sheet(string Path, string? Name, char? Separator, List<(int Line, string[] Cells)> Rows)
{
    public int Width { get; } = Rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max();

    /// <summary>How a message about this sheet starts.</summary>
    public string Title => Name is null ? Path : $"{Path}, sheet {Wording.Quote(Name)}";

    public string this[int row, int column] => column < Rows[row].Cells.Length ? Rows[row].Cells[column] : "";

    /// <summary>Whether the row is a comment, or metadata as GEO writes it.</summary>
    public bool IsRemark(int row) => this[row, 0] is ['#' or '!', ..];

    public InputException Error(string cause) => new($"{Title}: {cause}");

    public InputException Error(int row, string cause) => new($"{Title}, {(Name is null ? "line" : "row")} {Rows[row].Line}: {cause}");
}
