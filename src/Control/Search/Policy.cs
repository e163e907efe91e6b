using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PbnStac.Control.Problems;

namespace PbnStac.Control.Search;

/// <summary>The best measured intervention in each rest for each goal, found by value iteration on an outcome table.</summary>
/// <remarks>A value is the expected cost to the goal, with a failure priced at <see cref="Arena.FailureCost"/>.</remarks>
internal sealed class Policy
{
    private const double Tolerance = 1e-6;
    private const double UnluckyDeviations = 3;
    private const int MostSweeps = 2000, MostImprovements = 200;

    private readonly OutcomeTable table;
    private readonly int width;

    // Row 0 is for a cell that does not come to rest, and row r + 1 for rest r.
    private readonly double[] values;
    private readonly Entry?[] choices;

    /// <param name="arena">Its catalog numbers the rests.</param>
    /// <param name="table">The measurements.</param>
    /// <param name="earlier">A policy to start from, which saves most of the work.</param>
    /// <param name="ceiling">What it is assumed to cost to go on from a rest by means not yet in the table; by default, a failure.</param>
    public Policy(Arena arena, OutcomeTable table, Policy? earlier = null, Func<int, double>? ceiling = null)
    {
        (this.table, Goals, RestCount) = (table, arena.Goals(), arena.Rests.Count);
        width = Goals.Length == 1 ? 1 : (Goals.Length + Vector512<double>.Count - 1) / Vector512<double>.Count * Vector512<double>.Count;
        values = new double[(RestCount + 1) * width];
        choices = new Entry?[values.Length];
        values.AsSpan(0, width).Fill(arena.FailureCost);
        for (int rest = 0; rest < RestCount; rest++)
        {
            values.AsSpan(At(rest, 0), Goals.Length).Fill(ceiling?.Invoke(rest) ?? arena.FailureCost);
            int met = arena.Problem.Question is null ? arena.Rests[rest].Owner : Goals[0].IsMetBy(arena.Rests[rest].Attractor) ? 0 : -1;
            if (met >= 0) values[At(rest, met)] = 0;
        }

        // Values only ever fall from the ceiling, so a loop that never arrives cannot look good.
        for (int goal = 0; earlier is not null && goal < earlier.Goals.Length; goal++) Follow(earlier, goal);
        for (int round = 0; round < MostImprovements && Improve() > Tolerance; round++)
            for (int goal = 0; goal < Goals.Length; goal++) Follow(this, goal);
    }

    public Goal[] Goals { get; }

    public int RestCount { get; }

    public double Value(int rest, int goal) => values[At(rest, goal)];

    /// <summary>Null at the goal, and where nothing in the table beats the ceiling.</summary>
    public Entry? Choice(int rest, int goal) => rest < RestCount ? choices[At(rest, goal)] : null;

    /// <summary>The value of making this intervention, again whenever nothing changes, and following the policy after that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ValueOf(Entry entry, int goal)
    {
        double total = entry.Cost;
        foreach (Outcome outcome in entry.Move.Outcomes)
            if (outcome.Rest != entry.Move.Rest) total += outcome.Probability * values[At(outcome.Rest, goal)];
        return total / entry.Leaves;
    }

    /// <summary>The value that the intervention may have if its samples were unlucky.</summary>
    public double OptimisticValueOf(Entry entry, int goal) => ValueOf(entry, goal) - UnluckyDeviations * Math.Sqrt(Variance(entry, goal));

    /// <summary>The choice without any flip whose benefit the samples cannot tell from chance.</summary>
    public Entry? Trimmed(int rest, int goal)
    {
        if (Choice(rest, goal) is not { } best) return null;
        double value = ValueOf(best, goal);

        // One question has more samples than all pairs, so a wider margin costs little length and lets almost no needless flip through.
        double deviations = width == 1 ? 3.5 : 2;
        bool IsAsGood(Entry? other) => other is { IsFresh: true, Leaves: > 0 }
            && (other.Move.Samples >= best.Move.Samples || other.Move.Outcomes.Length == 1)
            && ValueOf(other, goal) - value <= Math.Min(MostLost(other), deviations * Math.Sqrt(Variance(best, goal) + Variance(other, goal)));

        // Only a part of the progress that it makes may be given up. In a loop that never arrives, the best rest makes none.
        double MostLost(Entry other) => Math.Max(other.Cost, other.Move.Outcomes.Sum(Progress) / other.Leaves) / 4;
        double Progress(Outcome outcome) => outcome.Probability * Math.Max(0, Value(rest, goal) - Value(outcome.Rest, goal));

        Entry kept = best;
        while (kept.Move.Flips.Smaller().Select(flips => table.Find(new Trial(rest, flips))).Where(IsAsGood)
            .MinBy(other => ValueOf(other!, goal)) is { } smaller) kept = smaller;
        return kept;
    }

    private double Variance(Entry entry, int goal)
    {
        if (entry.Move.Samples == Move.Exact) return 0;
        double mean = entry.Move.Outcomes.Sum(outcome => outcome.Probability * Value(outcome.Rest, goal));
        return entry.Move.Outcomes.Sum(outcome =>
            outcome.Probability * Math.Pow(Value(outcome.Rest, goal) - mean, 2)) / entry.Move.Samples / (entry.Leaves * entry.Leaves);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int At(int rest, int goal) => (rest + 1) * width + goal;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Offer(Entry entry, int goal, double value)
    {
        int at = At(entry.Move.Rest, goal);
        double gain = values[at] - value;
        if (!(gain > 1e-12 * value)) return 0;
        (values[at], choices[at]) = (value, entry);
        return gain;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(Policy policy, int goal)
    {
        var chosen = new List<Entry>();
        for (int rest = policy.RestCount - 1; rest >= 0; rest--)
            if (policy.Choice(rest, goal) is { } entry) chosen.Add(entry);
        double change = 1;
        for (int sweep = 0; change > Tolerance / 10 && sweep < MostSweeps; sweep++)
        {
            change = 0;
            foreach (Entry entry in chosen) change = Math.Max(change, Offer(entry, goal, ValueOf(entry, goal)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Improve()
    {
        double change = 0;
        for (int rest = RestCount - 1; rest >= 0; rest--)
        {
            foreach (Entry entry in table.In(rest))
            {
                if (entry.Leaves == 0) continue;
                if (width == 1) change = Math.Max(change, Offer(entry, 0, ValueOf(entry, 0)));
                Outcome[] outcomes = entry.Move.Outcomes;
                for (int first = 0; width > 1 && first < width; first += Vector512<double>.Count)
                {
                    var total = Vector512.Create(entry.Cost);
                    foreach (Outcome outcome in outcomes)
                        if (outcome.Rest != rest) total += outcome.Probability * Vector512.Create(values, At(outcome.Rest, first));
                    if (!Vector512.LessThanAny(total, Vector512.Create(values, At(rest, first)) * entry.Leaves)) continue;
                    for (int i = 0; i < Vector512<double>.Count; i++) change = Math.Max(change, Offer(entry, first + i, total[i] / entry.Leaves));
                }
            }
        }
        return change;
    }
}
