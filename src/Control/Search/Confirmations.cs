using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Asks for fresh samples of the chosen interventions, so that luck does not flatter them, and of those that might do as well.</summary>
internal sealed class Confirmations(DecisionProcess mdp, OutcomeTable table, SampleBudget budget, SearchSettings settings)
{
    // Larger jobs cost less to hand out, and share the work less evenly.
    private const int RunsPerJob = 1 << 21;

    // With many pairs, a smaller intervention that looks this many times worse is not worth confirming.
    private const double ContenderMargin = 1.3;

    // For one question, so many rivals of a chosen intervention are measured again, if their few samples leave them a chance of being better.
    private const int MostRivals = 6;

    // Sampling goes on until the standard error of an intervention's chance of success is below this, if the budget allows.
    private const double ErrorOfChance = 0.004;

    private readonly HashSet<(Trial Trial, int Samples)> asked = [];
    private readonly List<(Trial Trial, int Samples)> wanted = [];

    /// <summary>None when every choice has enough samples.</summary>
    public List<SearchJob> Next(ValueIteration policy, List<(int Goal, TableEntry Entry)> inUse, Rng rng)
    {
        wanted.Clear();
        foreach (var (goal, chosen) in inUse)
        {
            var trial = new Trial(chosen.Measured.From, chosen.Measured.Flips);
            if (Want(trial, chosen, policy, goal) || settings.IsExhaustive) continue;

            // A sweep drops gambles that look no better than sure moves, but one may do as well with fewer flips.
            foreach (Trial smaller in trial.Flips.Smaller().Select(flips => trial with { Flips = flips }))
            {
                TableEntry? entry = table.Find(smaller);
                if (DeservesMoreSamples(entry, chosen, policy, goal)) Want(smaller, entry, policy, goal);
            }
            if (mdp.Problem.Question is null) continue;
            foreach (TableEntry rival in Rivals(chosen, policy)) Want(trial with { Flips = rival.Measured.Flips }, rival, policy, goal);
        }

        List<SearchJob> jobs = [];
        foreach (IGrouping<int, Trial> sameSamples in wanted.GroupBy(want => want.Samples, want => want.Trial))
            foreach (Trial[] chunk in sameSamples.OrderBy(trial => trial.From).Chunk(Lanes.Count))
                jobs.AddRange(JobsFor(chunk, sameSamples.Key, rng));
        return jobs;
    }

    /// <summary>Whether an intervention with one flip fewer might do as well as the chosen one.</summary>
    private bool DeservesMoreSamples(TableEntry? smaller, TableEntry chosen, ValueIteration policy, int goal)
    {
        bool isRough = smaller is null || smaller.Measured.Samples < SampleBudget.FirstFresh;
        if (mdp.Problem.Question is not null && isRough) return true;
        if (smaller is null) return chosen.Measured.Samples == Measurement.Exact;
        if (smaller.ChanceOfLeaving == 0) return false;
        return policy.ValueOf(smaller, goal) <= ContenderMargin * policy.Value(chosen.Measured.From, goal);
    }

    /// <summary>Gambles that may have been passed over only because their first samples were unlucky.</summary>
    private IEnumerable<TableEntry> Rivals(TableEntry chosen, ValueIteration policy)
    {
        double best = policy.Value(chosen.Measured.From, 0);
        return table.In(chosen.Measured.From)
            .Where(rival => rival != chosen && rival.ChanceOfLeaving > 0 && policy.OptimisticValueOf(rival, 0) < best)
            .OrderBy(rival => policy.OptimisticValueOf(rival, 0))
            .Take(MostRivals);
    }

    /// <summary>Asks for the next instalment of samples. False if there are enough.</summary>
    private bool Want(Trial trial, TableEntry? entry, ValueIteration policy, int goal)
    {
        int have = entry is { IsFresh: true } ? entry.Measured.Samples : 0;
        bool isRisky = entry is { ChanceOfLeaving: > 0 } && Math.Sqrt(policy.VarianceOf(entry, goal)) > ErrorOfChance * mdp.FailureCost;
        int more = entry is null ? budget.First : budget.More(have, looksSure: entry.Measured.Outcomes.Length == 1, isRisky);
        if (more == 0) return false;
        if (asked.Add((trial, have))) wanted.Add((trial, more));
        return true;
    }

    // Splitting the samples rather than the trials keeps the lanes full.
    private IEnumerable<SearchJob> JobsFor(Trial[] trials, int samples, Rng rng)
    {
        var numbers = new Renumbering();
        Trial[] renumbered = [.. trials.Select(trial => trial with { From = numbers.Of(trial.From) })];
        NetworkState[] rests = [.. numbers.Order.Select(rest => mdp.RestingStates[rest].Witness)];
        int parts = samples < SampleBudget.FirstFresh ? 1 : Math.Max(2, trials.Length * samples / RunsPerJob);
        return Enumerable.Range(0, parts).Select(part => new SearchJob(JobKind.Confirm, rng.Next(), rests, renumbered, (samples + part) / parts));
    }
}
