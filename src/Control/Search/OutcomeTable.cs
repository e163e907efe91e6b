using PbnStac.Control.Problems;

namespace PbnStac.Control.Search;

/// <summary>The latest measurement of one intervention in one rest.</summary>
internal sealed class Entry
{
    public required Move Move { get; set; }

    public double Cost { get; set; }

    /// <summary>Whether the samples were drawn after the intervention was picked, so that luck does not flatter them.</summary>
    public bool IsFresh { get; set; }

    /// <summary>The chance of ending elsewhere; 0 also for an intervention that may end in an avoided attractor, which is never used.</summary>
    public double Leaves { get; set; }
}

/// <summary>Every intervention measured so far, by rest.</summary>
/// <param name="arena">The problem.</param>
/// <param name="branchCost">Is added to the cost of an intervention after which the protocol may go on in several ways.</param>
internal sealed class OutcomeTable(Arena arena, double branchCost = 0)
{
    private readonly List<List<Entry>> rows = [];
    private readonly Dictionary<Trial, Entry> entries = [];

    public List<Entry> In(int rest)
    {
        while (rows.Count <= rest) rows.Add([]);
        return rows[rest];
    }

    public Entry? Find(Trial trial) => entries.GetValueOrDefault(trial);

    /// <summary>Fresh samples replace those that led to the intervention's being picked, and add to other fresh ones.</summary>
    public void Record(Move move, bool isFresh)
    {
        var trial = new Trial(move.Rest, move.Flips);
        if (!entries.TryGetValue(trial, out Entry? entry))
        {
            entries[trial] = entry = new Entry { Move = move, Leaves = 1 };
            In(move.Rest).Add(entry);
        }
        else if (!isFresh || entry.Move.Samples == Move.Exact) return;
        else if (IsDangerous(entry.Move)) move = entry.Move with { Samples = entry.Move.Samples + move.Samples };
        else if (entry.IsFresh) move = Pooled(entry.Move, move);

        (entry.Move, entry.IsFresh) = (move, isFresh || move.Samples == Move.Exact);
        entry.Cost = arena.CostOf(move.Flips) + (branchCost > 0 && Branches(move) ? branchCost : 0);
        entry.Leaves = 0;
        if (IsDangerous(move)) return;
        foreach (Outcome outcome in move.Outcomes) entry.Leaves += outcome.Rest == move.Rest ? 0 : outcome.Probability;
    }

    private bool Branches(Move move) => move.Outcomes.Length > 1
        && !Array.TrueForAll(move.Outcomes, outcome => outcome.Rest >= 0 && arena.Problem.Question!.Goal.IsMetBy(arena.Rests[outcome.Rest].Attractor));

    private bool IsDangerous(Move move) => !arena.Problem.Limits.Avoid.IsEmpty
        && Array.Exists(move.Outcomes, outcome => outcome.Rest >= 0 && arena.IsAvoided(arena.Rests[outcome.Rest].Attractor));

    private static Move Pooled(Move a, Move b)
    {
        int total = a.Samples + b.Samples;
        var counts = a.Outcomes.Select(outcome => (To: outcome.Rest, Runs: outcome.Probability * a.Samples))
            .Concat(b.Outcomes.Select(outcome => (To: outcome.Rest, Runs: outcome.Probability * b.Samples)));
        return a with
        {
            Samples = total,
            Outcomes = [.. counts.GroupBy(count => count.To).Select(same => new Outcome(same.Key, same.Sum(count => count.Runs) / total))]
        };
    }
}
