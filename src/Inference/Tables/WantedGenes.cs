namespace PbnStac.Inference.Tables;

/// <summary>Recognises the cells that hold the ids a user asked for, whatever their case.</summary>
internal sealed class WantedGenes(IReadOnlyList<string> ids)
{
    private readonly HashSet<string> keys = new(ids.Select(IdIn), StringComparer.OrdinalIgnoreCase);

    /// <summary>A cell as an id. Data frames write the ids of a column that has gaps as 25485.0.</summary>
    public static string IdIn(string cell) =>
        cell is [_, .., '.', '0'] && !cell.AsSpan()[..^2].ContainsAnyExceptInRange('0', '9') ? cell[..^2] : cell;

    public int CountIn(IEnumerable<string> cells) => cells.Select(IdIn).Where(keys.Contains).Distinct(keys.Comparer).Count();

    public bool AreAllIn(IEnumerable<string> cells) => CountIn(cells) == keys.Count;
}
