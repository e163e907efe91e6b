namespace PbnStac.Control.Strategies;

/// <summary>What happened in some independent runs of a strategy.</summary>
internal sealed record Tally
{
    public int Runs { get; set; }

    /// <summary>Element k counts the runs that arrived with k interventions.</summary>
    public List<int> Lengths { get; init; } = [];

    /// <summary>The flips made in the runs that arrived.</summary>
    public long Flips { get; set; }

    /// <summary>Runs that ended in a rest for which the strategy has nothing, or in no rest at all.</summary>
    public int Uncovered { get; set; }

    /// <summary>Runs that came to rest in an avoided attractor.</summary>
    public int Avoided { get; set; }

    public int Successes() => Lengths.Sum();

    /// <summary>Over the runs that arrived; null when none did.</summary>
    public double? MeanLength() => Successes() == 0 ? null : Lengths.Select((count, length) => (double)count * length).Sum() / Successes();

    public double? MeanFlips() => Successes() == 0 ? null : Flips / (double)Successes();

    public double FailureRate() => Runs == 0 ? 0 : (Runs - Successes()) / (double)Runs;

    /// <summary>The least length that this share of the arriving runs did not exceed.</summary>
    public int? Percentile(double share)
    {
        int needed = (int)Math.Ceiling(share * Successes());
        return needed == 0 ? null : Enumerable.Range(0, Lengths.Count).First(length => (needed -= Lengths[length]) <= 0);
    }

    public void Arrive(int length, int runs = 1)
    {
        while (Lengths.Count <= length) Lengths.Add(0);
        Lengths[length] += runs;
    }

    public static Tally Sum(IEnumerable<Tally> tallies)
    {
        var sum = new Tally();
        foreach (Tally tally in tallies)
        {
            sum.Runs += tally.Runs;
            sum.Flips += tally.Flips;
            sum.Uncovered += tally.Uncovered;
            sum.Avoided += tally.Avoided;
            for (int length = 0; length < tally.Lengths.Count; length++) sum.Arrive(length, tally.Lengths[length]);
        }
        return sum;
    }
}
