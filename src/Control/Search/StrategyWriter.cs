using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;

namespace PbnStac.Control.Search;

/// <summary>Detaches a policy from the planner's table.</summary>
internal static class StrategyWriter
{
    public static Strategy Write(Arena arena, Policy policy, List<(int Goal, Entry Entry)> used)
    {
        var places = new Numbering();
        IEnumerable<int> starts = arena.Problem.Question is null
            ? Enumerable.Range(0, policy.RestCount)
            : arena.Sources().SelectMany(arena.Catalog.RestsOf);
        foreach (int rest in starts) places.Of(rest);
        var numberOf = used.Select(choice => choice.Entry).Distinct().Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        Move[] moves = [.. numberOf.OrderBy(entry => entry.Value).Select(entry => entry.Key.Move.Renumber(places.Of))];

        int[] choices = [.. Enumerable.Repeat(-1, policy.Goals.Length * places.Order.Count)];
        foreach (var (goal, entry) in used) choices[goal * places.Order.Count + places.Of(entry.Move.Rest)] = numberOf[entry];
        return new([.. places.Order.Select(rest => Place.Of(arena.Rests[rest]))], policy.Goals, moves, choices);
    }
}
