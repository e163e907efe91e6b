using PbnStac.Control.Problems;

namespace PbnStac.Control.Search;

/// <summary>Takes out of a policy's choices each flip whose benefit the samples cannot tell from chance.</summary>
internal sealed class NeedlessFlips(Problem problem, OutcomeTable table, ValueIteration policy)
{
    // The standard deviations within which a smaller intervention counts as equally good. One question has more samples than all pairs,
    // so there a wider margin costs little length and lets almost no needless flip through.
    private const double DeviationsForOneQuestion = 3.5, DeviationsForAllPairs = 2;

    // The most of a step's progress that may be given up. In a loop that never arrives, the best state makes none.
    private const double MostProgressLost = 0.25;

    private readonly double deviations = problem.Question is null ? DeviationsForAllPairs : DeviationsForOneQuestion;

    public TableEntry? ChoiceWithout(int rest, int goal)
    {
        if (policy.Choice(rest, goal) is not { } best) return null;
        TableEntry kept = best;
        while (BestSmaller(kept, best, goal) is { } smaller) kept = smaller;
        return kept;
    }

    private TableEntry? BestSmaller(TableEntry entry, TableEntry best, int goal) => entry.Measured.Flips.Smaller()
        .Select(flips => table.Find(new Trial(entry.Measured.From, flips)))
        .OfType<TableEntry>()
        .Where(smaller => IsAsGood(smaller, best, goal))
        .MinBy(smaller => policy.ValueOf(smaller, goal));

    private bool IsAsGood(TableEntry smaller, TableEntry best, int goal)
    {
        if (!smaller.IsFresh || smaller.ChanceOfLeaving == 0) return false;
        bool isWellMeasured = smaller.Measured.Samples >= best.Measured.Samples || smaller.Measured.Outcomes.Length == 1;
        if (!isWellMeasured) return false;

        double loss = policy.ValueOf(smaller, goal) - policy.ValueOf(best, goal);
        double noise = deviations * Math.Sqrt(policy.VarianceOf(best, goal) + policy.VarianceOf(smaller, goal));
        return loss <= Math.Min(noise, MostProgressLost * Math.Max(smaller.Cost, Progress(smaller, goal)));
    }

    private double Progress(TableEntry entry, int goal)
    {
        double here = policy.Value(entry.Measured.From, goal);
        return entry.Measured.Outcomes.Sum(outcome =>
            outcome.Probability * Math.Max(0, here - policy.Value(outcome.To, goal))) / entry.ChanceOfLeaving;
    }
}
