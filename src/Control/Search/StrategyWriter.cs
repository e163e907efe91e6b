using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;

namespace PbnStac.Control.Search;

/// <summary>Detaches a policy from the planner's table.</summary>
internal static class StrategyWriter
{
    public static Strategy Write(DecisionProcess mdp, ValueIteration policy, List<(int Goal, TableEntry Entry)> used)
    {
        var states = new Renumbering();
        IEnumerable<int> starts = mdp.Problem.Question is null ? Enumerable.Range(0, policy.RestCount) : mdp.Sources()
            .SelectMany(mdp.Catalog.RestsOf);
        foreach (int rest in starts) states.Of(rest);

        var numberOf = new Dictionary<TableEntry, int>();
        List<Measurement> measurements = [];
        foreach (var (_, entry) in used)
            if (numberOf.TryAdd(entry, measurements.Count)) measurements.Add(entry.Measured.Renumber(states.Of));

        int[] choices = [.. Enumerable.Repeat(-1, policy.Goals.Length * states.Order.Count)];
        foreach (var (goal, entry) in used) choices[goal * states.Order.Count + states.Of(entry.Measured.From)] = numberOf[entry];
        return new([.. states.Order.Select(rest => StrategyState.Of(mdp.RestingStates[rest]))], policy.Goals, [.. measurements], choices);
    }
}
