using System.Collections.Immutable;

namespace PbnStac.Control.Screens;

/// <summary>Compares a set with those that have one gene fewer: the "highest single agent" model of drug combinations.</summary>
internal sealed class Synergies(ScreenQuestion question)
{
    // Larger sets would need every triple in memory.
    private const int LargestSet = 3;

    private readonly Dictionary<int[], FateTally> smaller = new(SameSet.Instance);

    public FateTally TallyOf(int[] set) => smaller[set];

    /// <summary>Keeps a simulated set's tally, in place of any earlier one, if larger sets will be compared with it.</summary>
    public void Remember(int[] set, FateTally tally)
    {
        if (set.Length < Math.Min(LargestSet, question.Sets.MostGenes)) smaller[set] = tally;
    }

    /// <summary>The simulated sets with which a set is compared; none if it has no synergy.</summary>
    public int[][] PartsOf(int[] set) => set.Length is < 2 or > LargestSet
        ? []
        : Array.ConvertAll(set, leftOut => Array.FindAll(set, hold => hold != leftOut && !question.Sets.IsIdle(hold)));

    /// <summary>Their tallies; none either if a screen that was stopped lacks one.</summary>
    public FateTally[] TalliesOfParts(int[] set)
    {
        int[][] parts = PartsOf(set);
        return Array.TrueForAll(parts, smaller.ContainsKey) ? Array.ConvertAll(parts, part => smaller[part]) : [];
    }

    public Mean? Of(FateTally tally, FateTally[] parts)
    {
        if (parts.Length == 0) return null;
        Mean own = question.ScoreOf(tally), best = question.ScoreOf(parts[0]);
        foreach (FateTally part in parts)
            if (question.ScoreOf(part) is var score && score.Value > best.Value) best = score;
        return new(own.Value - best.Value, double.Hypot(own.Error, best.Error));
    }

    public static ImmutableArray<double> OfReadouts(FateTally tally, FateTally[] parts)
    {
        if (parts.Length == 0 || tally.ReadoutCount == 0) return [];
        return [.. Enumerable.Range(0, tally.ReadoutCount).Select(readout => tally.Mean(readout)
            - Math.Clamp(tally.Mean(readout), parts.Min(part => part.Mean(readout)), parts.Max(part => part.Mean(readout))))];
    }
}
