using PbnStac.Control.Problems;

namespace PbnStac.Control.Search;

/// <summary>The choice of what to expand in LAO* (Hansen and Zilberstein, 2001).</summary>
/// <remarks>
/// Each rest that is not yet expanded is given an optimistic value. The rests at which the best policy then takes that value are its tips: they are
/// the only ones whose expansion can make the strategy better.
/// </remarks>
internal sealed class LaoStar(DecisionProcess mdp, OutcomeTable table, int[] sources)
{
    private ValueIteration? optimistic;

    /// <summary>The tips, likeliest first.</summary>
    /// <param name="optimisticValue">For a rest that is expanded, or not worth it, the cost of a failure.</param>
    public List<int> Tips(Func<int, double> optimisticValue)
    {
        ValueIteration policy = optimistic = new ValueIteration(mdp, table, optimistic, optimisticValue);
        bool IsTip(int rest) => policy.Choice(rest, 0) is null && policy.Value(rest, 0) > 0 && policy.Value(rest, 0) < mdp.FailureCost;
        return [.. Visits(policy, sources).Where(visit => IsTip(visit.Key)).OrderByDescending(visit => visit.Value).Select(visit => visit.Key)];
    }

    /// <summary>The rests that a policy can come to, each with the chance of doing so by a shortest way.</summary>
    public static Dictionary<int, double> Visits(ValueIteration policy, int[] sources)
    {
        Dictionary<int, double> chances = sources.ToDictionary(rest => rest, _ => 1.0);
        for (int[] layer = sources; layer.Length > 0;)
        {
            var next = new Dictionary<int, double>();
            foreach (int rest in layer)
            {
                foreach (Outcome outcome in policy.Choice(rest, 0)?.Measured.Outcomes ?? [])
                {
                    if (outcome.To < 0 || chances.ContainsKey(outcome.To)) continue;
                    next[outcome.To] = next.GetValueOrDefault(outcome.To) + chances[rest] * outcome.Probability;
                }
            }
            foreach (var (rest, chance) in next) chances[rest] = chance;
            layer = [.. next.Keys];
        }
        return chances;
    }
}
