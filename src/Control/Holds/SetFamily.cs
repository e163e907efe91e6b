namespace PbnStac.Control.Holds;

/// <summary>Sets that differ only in one interchangeable hold, and are equally sure and costly.</summary>
/// <param name="Common">The holds that they all have.</param>
/// <param name="OneOf">The hold that each adds; none where the family is a single set.</param>
/// <param name="First">The first of the sets.</param>
internal sealed record SetFamily(Hold[] Common, Hold[] OneOf, ControlSet First)
{
    /// <summary>Puts each set in one family, the largest families first served. They come in the order of their first sets.</summary>
    public static List<SetFamily> Of(IReadOnlyList<ControlSet> sets)
    {
        var possible = sets.Index()
            .SelectMany(entry => entry.Item.Holds.Select(own => (entry.Index, Set: entry.Item, Own: own)))
            .GroupBy(member => (string.Join(',', member.Set.Holds.Remove(member.Own)), member.Set.Cost, member.Set.IsGuaranteed))
            .OrderByDescending(members => members.Count());

        var isTaken = new bool[sets.Count];
        var families = new SortedDictionary<int, SetFamily>();
        foreach (var group in possible)
        {
            if (group.Where(member => !isTaken[member.Index]).ToArray() is not ([var first, _, ..] and var members)) continue;
            foreach (var member in members) isTaken[member.Index] = true;
            families[first.Index] = new([.. first.Set.Holds.Remove(first.Own)], [.. members.Select(member => member.Own)], first.Set);
        }
        foreach (var (index, set) in sets.Index())
            if (!isTaken[index]) families[index] = new([.. set.Holds], [], set);
        return [.. families.Values];
    }
}
