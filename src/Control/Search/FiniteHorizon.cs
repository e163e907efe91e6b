using PbnStac.Control.Problems;

namespace PbnStac.Control.Search;

/// <summary>Mends a policy that would run out of steps. Value iteration assumes endless retries, but a protocol has at most so many.</summary>
/// <remarks>
/// Backward induction gives the best choice for each number of steps left. A protocol has one step for each cell type, so those choices are made into
/// several such policies, and the one that is likeliest to arrive in time is taken.
/// </remarks>
internal sealed class FiniteHorizon(DecisionProcess mdp, OutcomeTable table, ValueIteration policy, int goal, int[] sources)
{
    // A smaller loss of chance is below what the final runs can show, and not worth the work.
    private const double LeastLoss = 1e-4;

    // Iteration ends early when no value changes by more than this share of a failure.
    private const double Settled = 1e-10;

    // A run is most unlikely to take this many times its expected number of steps, unless that is small.
    private const double TailFactor = 12;

    /// <summary>A choice for each resting state, or null where the policy needs no mending.</summary>
    public TableEntry?[]? BetterChoices()
    {
        int[] solved = Array.FindAll(sources, source => policy.Choice(source, goal) is not null);
        if (!mdp.HasCosts && Array.TrueForAll(solved, source => TailFactor * policy.Value(source, goal) < mdp.MaxSteps)) return null;

        TableEntry?[] endless = [.. Enumerable.Range(0, policy.RestCount).Select(rest => policy.Choice(rest, goal))];
        double[] inTime = Evaluate(endless);
        if (Array.TrueForAll(solved, source => inTime[source] - policy.Value(source, goal) < LeastLoss * mdp.FailureCost)) return null;

        List<TableEntry?[]> byStepsLeft = BackwardInduction();
        IEnumerable<TableEntry?[]> atPowersOfTwo = byStepsLeft.Where((_, i) => int.IsPow2(i + 1));
        TableEntry?[][] candidates = [ByFirstArrival(byStepsLeft), endless, byStepsLeft[^1], .. atPowersOfTwo];
        return candidates.MinBy(choices => TotalOverSources(Evaluate(choices)));
    }

    private double TotalOverSources(double[] values) => sources.Sum(source => values[source]);

    private double[] WithNoStepLeft() =>
        [.. Enumerable.Range(0, policy.RestCount).Select(rest => policy.Value(rest, goal) == 0 ? 0 : mdp.FailureCost)];

    private double ValueOf(TableEntry entry, double[] later)
    {
        double total = entry.Cost;
        foreach (Outcome outcome in entry.Measured.Outcomes) total += outcome.Probability * (outcome.To < 0 ? mdp.FailureCost : later[outcome.To]);
        return total;
    }

    /// <summary>The expected cost of following the choices for as many steps as are allowed.</summary>
    private double[] Evaluate(TableEntry?[] choices)
    {
        TableEntry[] chosen = [.. choices.OfType<TableEntry>()];
        double[] values = WithNoStepLeft();
        for (int left = 1; left <= mdp.MaxSteps; left++)
        {
            double[] earlier = [.. values];
            foreach (TableEntry entry in chosen) earlier[entry.Measured.From] = Math.Min(mdp.FailureCost, ValueOf(entry, values));
            if (HaveSettled(values, earlier)) break;
            values = earlier;
        }
        return values;
    }

    /// <summary>Element k has the best choices with k + 1 steps left. The list ends where more steps change nothing.</summary>
    private List<TableEntry?[]> BackwardInduction()
    {
        TableEntry[] useful = [.. Enumerable.Range(0, policy.RestCount).SelectMany(table.In)
            .Where(entry => entry.ChanceOfLeaving > 0 && entry.Measured.Outcomes.Any(outcome => MayArrive(outcome.To)))];
        List<TableEntry?[]> byStepsLeft = [];
        double[] values = WithNoStepLeft();
        while (byStepsLeft.Count < mdp.MaxSteps)
        {
            double[] earlier = WithNoStepLeft();
            var choices = new TableEntry?[policy.RestCount];
            foreach (TableEntry entry in useful)
            {
                double value = ValueOf(entry, values);
                if (value >= earlier[entry.Measured.From]) continue;
                earlier[entry.Measured.From] = value;
                choices[entry.Measured.From] = entry;
            }
            byStepsLeft.Add(choices);
            if (HaveSettled(values, earlier)) break;
            values = earlier;
        }
        return byStepsLeft;
    }

    /// <summary>In each resting state, the best choice for the steps that are left when a cell can first be there.</summary>
    private TableEntry?[] ByFirstArrival(List<TableEntry?[]> byStepsLeft)
    {
        var choices = new TableEntry?[policy.RestCount];
        HashSet<int> met = [.. sources];
        int[] layer = sources;
        for (int left = mdp.MaxSteps; left > 0 && layer.Length > 0; left--)
        {
            TableEntry?[] best = byStepsLeft[Math.Min(left, byStepsLeft.Count) - 1];
            foreach (int rest in layer) choices[rest] = best[rest];
            IEnumerable<int> next = layer.SelectMany(rest => best[rest]?.Measured.Outcomes ?? []).Select(outcome => outcome.To);
            layer = [.. next.Where(rest => rest >= 0 && met.Add(rest))];
        }
        return choices;
    }

    private bool MayArrive(int rest) => policy.Value(rest, goal) < mdp.FailureCost;

    private bool HaveSettled(double[] before, double[] after) => before.Zip(after).All(pair => pair.First - pair.Second < Settled * mdp.FailureCost);
}
