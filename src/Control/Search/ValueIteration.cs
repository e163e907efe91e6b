using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PbnStac.Control.Problems;

namespace PbnStac.Control.Search;

/// <summary>The best measured intervention in each resting state for each goal, by value iteration on an outcome table.</summary>
/// <remarks>A value is the expected cost to the goal, with a failure priced at <see cref="DecisionProcess.FailureCost"/>.</remarks>
internal sealed class ValueIteration
{
    // Values count as settled when they change by less. The limits on iterations bound the time that a loop of rare exits can take.
    private const double Tolerance = 1e-6, Rounding = 1e-12;
    private const int MostEvaluationPasses = 2000, MostImprovements = 200;

    // The standard deviations by which samples may be taken to be unlucky.
    private const double UnluckyDeviations = 3;

    private readonly OutcomeTable table;

    // The goals, rounded up to whole vectors when there are several.
    private readonly int rowLength;

    // Row 0 is for a cell that does not come to rest, and row r + 1 for resting state r.
    private readonly double[] values;
    private readonly TableEntry?[] choices;

    /// <param name="mdp">Its catalog numbers the resting states.</param>
    /// <param name="table">The measurements.</param>
    /// <param name="earlier">A policy to start from, which saves most of the work.</param>
    /// <param name="ceiling">What it is assumed to cost to go on from a state by means not yet in the table; by default, a failure.</param>
    public ValueIteration(DecisionProcess mdp, OutcomeTable table, ValueIteration? earlier = null, Func<int, double>? ceiling = null)
    {
        this.table = table;
        Goals = mdp.Goals();
        RestCount = mdp.RestingStates.Count;
        int vectors = (Goals.Length + Vector512<double>.Count - 1) / Vector512<double>.Count;
        rowLength = Goals.Length == 1 ? 1 : vectors * Vector512<double>.Count;
        values = new double[(RestCount + 1) * rowLength];
        choices = new TableEntry?[values.Length];

        // Values only ever fall from the ceiling, so a loop that never arrives cannot look good.
        StartAtCeiling(mdp, ceiling);
        for (int goal = 0; earlier is not null && goal < earlier.Goals.Length; goal++) Evaluate(earlier, goal);
        for (int round = 0; round < MostImprovements && Improve() > Tolerance; round++)
            for (int goal = 0; goal < Goals.Length; goal++) Evaluate(this, goal);
    }

    public Goal[] Goals { get; }

    public int RestCount { get; }

    public double Value(int rest, int goal) => values[At(rest, goal)];

    /// <summary>Null at the goal, and where nothing in the table beats the ceiling.</summary>
    public TableEntry? Choice(int rest, int goal) => rest < RestCount ? choices[At(rest, goal)] : null;

    /// <summary>The value of making this intervention, again whenever nothing changes, and following the policy after that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ValueOf(TableEntry entry, int goal)
    {
        double total = entry.Cost;
        foreach (Outcome outcome in entry.Measured.Outcomes)
            if (outcome.To != entry.Measured.From) total += outcome.Probability * values[At(outcome.To, goal)];
        return total / entry.ChanceOfLeaving;
    }

    /// <summary>The value that the intervention may have if its samples were unlucky.</summary>
    public double OptimisticValueOf(TableEntry entry, int goal) => ValueOf(entry, goal) - UnluckyDeviations * Math.Sqrt(VarianceOf(entry, goal));

    /// <summary>The variance of <see cref="ValueOf"/> that comes from the intervention's own samples.</summary>
    public double VarianceOf(TableEntry entry, int goal)
    {
        Measurement measured = entry.Measured;
        if (measured.Samples == Measurement.Exact) return 0;
        double mean = measured.Outcomes.Sum(outcome => outcome.Probability * Value(outcome.To, goal));
        double ofOneRun = measured.Outcomes.Sum(outcome => outcome.Probability * Math.Pow(Value(outcome.To, goal) - mean, 2));
        return ofOneRun / measured.Samples / (entry.ChanceOfLeaving * entry.ChanceOfLeaving);
    }

    private void StartAtCeiling(DecisionProcess mdp, Func<int, double>? ceiling)
    {
        values.AsSpan(0, rowLength).Fill(mdp.FailureCost);
        for (int rest = 0; rest < RestCount; rest++)
        {
            values.AsSpan(At(rest, 0), Goals.Length).Fill(ceiling?.Invoke(rest) ?? mdp.FailureCost);
            if (mdp.Problem.Question is null) values[At(rest, mdp.RestingStates[rest].Owner)] = 0;
            else if (Goals[0].IsMetBy(mdp.RestingStates[rest].Attractor)) values[At(rest, 0)] = 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int At(int rest, int goal) => (rest + 1) * rowLength + goal;

    /// <summary>Makes the intervention the choice if it is better, and returns the gain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Offer(TableEntry entry, int goal, double value)
    {
        int at = At(entry.Measured.From, goal);
        double gain = values[at] - value;
        if (!(gain > Rounding * value)) return 0;
        values[at] = value;
        choices[at] = entry;
        return gain;
    }

    /// <summary>Policy evaluation: lowers the values to what a policy's choices achieve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate(ValueIteration policy, int goal)
    {
        var chosen = new List<TableEntry>();
        for (int rest = policy.RestCount - 1; rest >= 0; rest--)
            if (policy.Choice(rest, goal) is { } entry) chosen.Add(entry);
        double change = 1;
        for (int pass = 0; change > Tolerance / 10 && pass < MostEvaluationPasses; pass++)
        {
            change = 0;
            foreach (TableEntry entry in chosen) change = Math.Max(change, Offer(entry, goal, ValueOf(entry, goal)));
        }
    }

    /// <summary>Policy improvement: offers every measured intervention, and returns the largest gain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Improve()
    {
        double change = 0;
        for (int rest = RestCount - 1; rest >= 0; rest--)
        {
            foreach (TableEntry entry in table.In(rest))
            {
                if (entry.ChanceOfLeaving == 0) continue;
                change = Math.Max(change, Goals.Length == 1 ? Offer(entry, 0, ValueOf(entry, 0)) : OfferForAllGoals(entry));
            }
        }
        return change;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double OfferForAllGoals(TableEntry entry)
    {
        int from = entry.Measured.From;
        double change = 0;
        for (int first = 0; first < rowLength; first += Vector512<double>.Count)
        {
            var total = Vector512.Create(entry.Cost);
            foreach (Outcome outcome in entry.Measured.Outcomes)
                if (outcome.To != from) total += outcome.Probability * Vector512.Create(values, At(outcome.To, first));
            if (!Vector512.LessThanAny(total, Vector512.Create(values, At(from, first)) * entry.ChanceOfLeaving)) continue;
            for (int i = 0; i < Vector512<double>.Count; i++) change = Math.Max(change, Offer(entry, first + i, total[i] / entry.ChanceOfLeaving));
        }
        return change;
    }
}
