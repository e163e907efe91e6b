namespace PbnStac.Reports.Data;

/// <summary>Keeps each distinct item once and numbers it, which is what keeps the page small.</summary>
internal sealed class Pool<TKey, TItem> where TKey : notnull
{
    private readonly Dictionary<TKey, int> numbers = [];

    public List<TItem> Items { get; } = [];

    public int Add(TKey key, TItem item)
    {
        if (numbers.TryAdd(key, Items.Count)) Items.Add(item);
        return numbers[key];
    }
}
