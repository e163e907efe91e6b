namespace PbnStac.Control.Screens;

/// <summary>A measured set, with all that decides its place in the ranking.</summary>
/// <param name="Set">As <see cref="ScreenSets"/> numbers it.</param>
/// <param name="Tally">Its cells.</param>
/// <param name="Score">The higher, the better.</param>
/// <param name="Cost">Of its genes.</param>
/// <param name="Synergy">0 where it has none.</param>
internal sealed record RankedSet(int[] Set, FateTally Tally, double Score, double Cost, double Synergy)
{
    /// <summary>Best first. No two sets are equal in it.</summary>
    public static Comparer<RankedSet> Order { get; } = Comparer<RankedSet>.Create(Compare);

    public bool IsRemeasured { get; init; }

    /// <summary>Whether it was among the best at first. A row that luck flattered and nobody checked must not pass those.</summary>
    public bool IsLeader { get; init; }

    /// <summary>Whether it is in a list that is ordered by the fresh figures, whose first would be flattered again by a plain interval.</summary>
    public bool IsAmongBest { get; init; }

    public static RankedSet ReadFrom(BinaryReader reader)
    {
        var set = new int[reader.ReadByte()];
        foreach (ref int hold in set.AsSpan()) hold = reader.Read7BitEncodedInt();
        return new(set, FateTally.ReadFrom(reader), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());
    }

    public void WriteTo(BinaryWriter writer)
    {
        writer.Write((byte)Set.Length);
        foreach (int hold in Set) writer.Write7BitEncodedInt(hold);
        Tally.WriteTo(writer);
        writer.Write(Score);
        writer.Write(Cost);
        writer.Write(Synergy);
    }

    private static int Compare(RankedSet a, RankedSet b)
    {
        if (a.IsLeader != b.IsLeader) return a.IsLeader ? -1 : 1;
        if (a.Score != b.Score) return b.Score.CompareTo(a.Score);
        if (a.Set.Length != b.Set.Length) return a.Set.Length - b.Set.Length;
        if (a.Cost != b.Cost) return a.Cost.CompareTo(b.Cost);
        if (a.Synergy != b.Synergy) return b.Synergy.CompareTo(a.Synergy);
        return a.Set.AsSpan().SequenceCompareTo(b.Set);
    }
}

/// <summary>Sets are equal when their holds are.</summary>
internal sealed class SameSet : IEqualityComparer<int[]>
{
    public static SameSet Instance { get; } = new();

    public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(int[] obj)
    {
        var hash = new HashCode();
        foreach (int hold in obj) hash.Add(hold);
        return hash.ToHashCode();
    }
}
