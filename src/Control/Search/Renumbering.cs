namespace PbnStac.Control.Search;

/// <summary>Gives a catalog's rests dense numbers of their own, for a message or a file.</summary>
internal sealed class Renumbering
{
    private readonly Dictionary<int, int> numbers = [];

    /// <summary>The catalog's numbers, by new number.</summary>
    public List<int> Order { get; } = [];

    public int Of(int rest)
    {
        if (numbers.TryGetValue(rest, out int number)) return number;
        Order.Add(rest);
        return numbers[rest] = Order.Count - 1;
    }
}
