namespace PbnStac.Learner;

/// <summary>Names one simulator's delivery in one round.</summary>
internal readonly record struct BatchId(long Round, int Simulator);

/// <summary>Holds deliveries until their round is over, then releases each once and in a fixed order, whatever order they came in.</summary>
/// <remarks>It holds one delivery a simulator, so it cannot grow; a later round's replaces an earlier one that was never released.</remarks>
internal sealed class ReorderBuffer<T>
{
    private readonly SortedDictionary<int, (long Round, T Item)> bySimulator = [];
    private long lastReleased = -1;

    /// <summary>False for a delivery that is a repeat or too late.</summary>
    public bool Put(BatchId id, T item)
    {
        if (id.Round <= lastReleased) return false;
        if (bySimulator.TryGetValue(id.Simulator, out var held) && held.Round >= id.Round) return false;
        bySimulator[id.Simulator] = (id.Round, item);
        return true;
    }

    public List<T> Release(long round)
    {
        lastReleased = Math.Max(lastReleased, round);
        var due = bySimulator.Where(delivery => delivery.Value.Round <= round).ToList();
        foreach (var delivery in due) bySimulator.Remove(delivery.Key);
        return [.. due.Select(delivery => delivery.Value.Item)];
    }
}
