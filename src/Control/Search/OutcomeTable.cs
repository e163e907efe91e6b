using PbnStac.Control.Problems;

namespace PbnStac.Control.Search;

/// <summary>The latest measurement of one intervention in one resting state.</summary>
internal sealed class TableEntry
{
    public required Measurement Measured { get; set; }

    public double Cost { get; set; }

    /// <summary>Whether the samples were drawn after the intervention was picked, so that luck does not flatter them.</summary>
    public bool IsFresh { get; set; }

    /// <summary>The chance of ending elsewhere; 0 also for an intervention that may end in an avoided attractor, which is never used.</summary>
    public double ChanceOfLeaving { get; set; }
}

/// <summary>Every intervention measured so far, by resting state.</summary>
/// <param name="mdp">The problem.</param>
/// <param name="branchCost">Is added to the cost of an intervention after which the protocol may go on in several ways.</param>
internal sealed class OutcomeTable(DecisionProcess mdp, double branchCost = 0)
{
    private readonly List<List<TableEntry>> rows = [];
    private readonly Dictionary<Trial, TableEntry> entries = [];

    public List<TableEntry> In(int rest)
    {
        while (rows.Count <= rest) rows.Add([]);
        return rows[rest];
    }

    public TableEntry? Find(Trial trial) => entries.GetValueOrDefault(trial);

    /// <summary>Fresh samples replace those that led to the intervention's being picked, and add to other fresh ones.</summary>
    public void Record(Measurement measured, bool isFresh)
    {
        var trial = new Trial(measured.From, measured.Flips);
        if (entries.TryGetValue(trial, out TableEntry? entry))
        {
            if (isFresh && entry.Measured.Samples != Measurement.Exact) Store(entry, Merged(entry, measured), isFresh);
            return;
        }
        entries[trial] = entry = new TableEntry { Measured = measured };
        In(measured.From).Add(entry);
        Store(entry, measured, isFresh);
    }

    private Measurement Merged(TableEntry entry, Measurement fresh)
    {
        if (fresh.Samples == Measurement.Exact) return fresh;

        // A risk that was seen once is never forgotten.
        if (mdp.RisksAvoided(entry.Measured)) return entry.Measured with { Samples = entry.Measured.Samples + fresh.Samples };
        return entry.IsFresh ? Pooled(entry.Measured, fresh) : fresh;
    }

    private void Store(TableEntry entry, Measurement measured, bool isFresh)
    {
        entry.Measured = measured;
        entry.IsFresh = isFresh || measured.Samples == Measurement.Exact;
        entry.Cost = mdp.CostOf(measured.Flips) + (branchCost > 0 && Branches(measured) ? branchCost : 0);
        entry.ChanceOfLeaving = 0;
        if (mdp.RisksAvoided(measured)) return;
        foreach (Outcome outcome in measured.Outcomes)
            if (outcome.To != measured.From) entry.ChanceOfLeaving += outcome.Probability;
    }

    private bool Branches(Measurement measured) =>
        measured.Outcomes.Length > 1 && !Array.TrueForAll(measured.Outcomes, outcome => mdp.IsGoal(outcome.To));

    private static Measurement Pooled(Measurement a, Measurement b)
    {
        var runs = new Dictionary<int, double>();
        foreach (Measurement part in new[] { a, b })
            foreach (Outcome outcome in part.Outcomes) runs[outcome.To] = runs.GetValueOrDefault(outcome.To) + outcome.Probability * part.Samples;
        int total = a.Samples + b.Samples;
        return a with { Samples = total, Outcomes = [.. runs.Select(count => new Outcome(count.Key, count.Value / total))] };
    }
}
