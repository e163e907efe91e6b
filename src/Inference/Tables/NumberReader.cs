using PbnStac.Models;

namespace PbnStac.Inference.Tables;

/// <summary>Reads a block of cells as numbers. Those like 1,234, which have two readings, follow the decimal mark of the others.</summary>
internal sealed class NumberReader
{
    private readonly Sheet sheet;
    private readonly DecimalMark? mark;
    private readonly bool isGiven;

    public NumberReader(Sheet sheet, int[] rows, int[] columns, DecimalMark? given)
    {
        (this.sheet, isGiven) = (sheet, given is not null);
        mark = given ?? Detect([.. rows.SelectMany(row => columns.Select(column => sheet[row, column])).Where(Cell.IsNumber)]);
    }

    /// <summary>The cell's value, or NaN where it is missing.</summary>
    public double Read(int row, int column)
    {
        string cell = sheet[row, column];
        if (Cell.IsMissing(cell)) return double.NaN;
        return Readings(cell) switch
        {
            (double point, double comma) when point != comma => mark switch
            {
                // A workbook's own numbers always arrive with a point.
                _ when sheet.Separator is null && cell.Contains('.') => point,
                DecimalMark.Point => point,
                DecimalMark.Comma => comma,
                _ => throw Refuse($"could be {Math.Min(point, comma)} or {Math.Max(point, comma)}. Give --decimal point or --decimal comma."),
            },
            (null, double) when isGiven && mark == DecimalMark.Point => throw Refuse("has a decimal comma, but --decimal says point."),
            (double, null) when isGiven && mark == DecimalMark.Comma && sheet.Separator is not null =>
                throw Refuse("has a decimal point, but --decimal says comma."),
            var (point, comma) => point ?? comma
                ?? throw Refuse("is not a number. Write NA for a missing value, or leave the cell out with --columns or --rows."),
        };

        InputException Refuse(string cause) => sheet.Error(row, $"{Wording.Quote(cell)} in column {Ranges.Letters(column + 1)} {cause}");
    }

    private static (double? Point, double? Comma) Readings(string cell) =>
        (Cell.Number(cell, DecimalMark.Point), Cell.Number(cell, DecimalMark.Comma));

    private DecimalMark? Detect(string[] cells)
    {
        (double? Point, double? Comma)[] readings = [.. cells.Select(Readings)];
        bool points = readings.Any(reading => reading.Comma is null), commas = readings.Any(reading => reading.Point is null);
        if (points && (commas || sheet.Separator is null)) return commas && sheet.Separator is null ? DecimalMark.Comma : null;
        if (points || commas) return points ? DecimalMark.Point : DecimalMark.Comma;
        if (!cells.Any(cell => cell.Contains(',')) && sheet.Separator != ';') return DecimalMark.Point;
        // If every number but 0 has the same two readings, either gives the same order, and only the order is used.
        if (readings.All(reading => reading.Point == 0 || Math.Abs(reading.Point!.Value) > Math.Abs(reading.Comma!.Value))) return DecimalMark.Comma;
        return readings.All(reading => reading.Point == 0 || Math.Abs(reading.Point!.Value) < Math.Abs(reading.Comma!.Value))
            ? DecimalMark.Point
            : null;
    }
}
