namespace PbnStac.Control.Holds;

/// <summary>Items filed under sets of numbers, and found by any superset (a set-trie). Sets are given rising.</summary>
internal sealed class SubsetIndex<T>
{
    private readonly List<T> items = [];
    private Dictionary<int, SubsetIndex<T>>? children;

    /// <summary>The items that are filed under exactly this set.</summary>
    public List<T> At(ReadOnlySpan<int> set)
    {
        if (set.IsEmpty) return items;
        children ??= [];
        if (!children.TryGetValue(set[0], out SubsetIndex<T>? child)) children[set[0]] = child = new SubsetIndex<T>();
        return child.At(set[1..]);
    }

    /// <summary>Whether some item of a subset passes a test. They are tested until one does.</summary>
    public bool Any(ReadOnlySpan<int> set, Predicate<T> test)
    {
        if (items.Exists(test)) return true;
        for (int i = 0; children is not null && i < set.Length; i++)
            if (children.TryGetValue(set[i], out SubsetIndex<T>? child) && child.Any(set[(i + 1)..], test)) return true;
        return false;
    }
}
