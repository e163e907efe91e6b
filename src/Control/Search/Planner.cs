using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Directs the search: hands out jobs, gathers their findings in an outcome table, and derives the refined strategy.</summary>
internal sealed class Planner
{
    private const int MostTriedInSweep = 400_000, MostSweepsOfEach = 3;
    private const int RunsPerJob = 1 << 21;

    // A smaller intervention that looks this much worse is not worth confirming, when there are many pairs.
    private const double WorthComparing = 1.3;

    private readonly Arena arena;
    private readonly SearchSettings settings;
    private readonly Rng rng;
    private readonly OutcomeTable table;
    private readonly Frontier? frontier;
    private readonly int[] sourceRests;
    private readonly SampleBudget budget;
    private readonly int sweepsOfEach;
    private readonly List<int> sweeps = [];
    private readonly HashSet<(Trial, int)> asked = [];
    private Policy policy;
    private bool isStale;
    private (double Value, long Work) record = (double.MaxValue, 0);

    public Planner(Problem problem, SearchSettings settings, ulong seed)
    {
        (arena, this.settings, rng) = (new Arena(problem), settings, new Rng(seed));
        table = new OutcomeTable(arena);
        sourceRests = [.. arena.Sources().SelectMany(arena.Catalog.RestsOf)];
        double interventions = Intervention.Count(arena.Flippable.CountOn(), arena.MaxFlips);
        sweepsOfEach = settings.IsExhaustive || interventions <= MostTriedInSweep ? 1 : MostSweepsOfEach;
        if (problem.Question is { } question)
        {
            // No search is spent on a source that the structure alone rules out.
            sourceRests = [.. sourceRests.Where(rest => Impossibility.StuckGenes(arena, arena.Rests[rest].Attractor, question.Goal).Length == 0)];
            bool canSweep = problem is { HasAllFixedPoints: true, Attractors.Length: <= ProblemBuilder.MostForAllPairs }
                && interventions <= Sweeper.MostSampledInFull;
            if (!canSweep && !settings.IsExhaustive) frontier = new Frontier(arena, table, sourceRests);
        }
        budget = SampleBudget.For(problem, settings, sourceRests.Length, frontier is null ? interventions : double.PositiveInfinity);
        policy = new Policy(arena, table);
    }

    /// <summary>Whether the last call of <see cref="NextJobs"/> found nothing to do, and nothing has been added since.</summary>
    public bool IsDone { get; private set; }

    /// <summary>Whether every intervention in every rest was solved exactly, so that what the strategy lacks cannot be had.</summary>
    public bool IsExact => IsDone && frontier is null && ExactOutcomes.For(arena) is not null
        && Intervention.Count(arena.Flippable.CountOn(), arena.MaxFlips) <= Sweeper.MostSampledInFull;

    private Policy Policy
    {
        get
        {
            if (isStale) (policy, isStale) = (new Policy(arena, table, policy), false);
            return policy;
        }
    }

    /// <summary>Takes in an attractor that was found elsewhere.</summary>
    public void Add(NetworkState witness)
    {
        int before = arena.Rests.Count;
        arena.Catalog.Locate(witness);
        if (arena.Rests.Count > before) (isStale, IsDone) = (true, false);
    }

    /// <summary>Starts from an earlier strategy's measurements.</summary>
    public void Recall(Strategy strategy)
    {
        int[] rests = [.. strategy.Places.Select(place => arena.Catalog.Locate(place.Witness))];
        foreach (Move move in strategy.Moves.Select(move => move.Renumber(place => rests[place])))
            if (arena.Allows(arena.Rests[move.Rest].View, move.Flips)) table.Record(move, isFresh: move.Samples >= SampleBudget.FirstFresh);
        isStale = true;
    }

    public void Absorb(Findings findings)
    {
        int[] rests = Array.ConvertAll(findings.Rests, arena.Catalog.Locate);
        foreach (Move move in findings.Moves) table.Record(move.Renumber(rest => rests[rest]), isFresh: findings.Kind == JobKind.Confirm);
        frontier?.Note(rests, findings);
        isStale = true;
    }

    /// <summary>Jobs that can run side by side; all their findings must be absorbed before the next call. None when the search is over.</summary>
    public List<SearchJob> NextJobs()
    {
        List<SearchJob> jobs = frontier is null ? Sweeps() : [];
        if (jobs.Count == 0) jobs = Confirmations();
        if (jobs.Count == 0 && frontier is not null && HasPatience(frontier)) jobs = frontier.Next(Policy, settings.Width, budget.First, rng);
        IsDone = jobs.Count == 0;
        return jobs;
    }

    /// <summary>The best strategy so far.</summary>
    public Strategy Strategy() => StrategyWriter.Write(arena, Policy, InUse());

    /// <summary>Witnesses of the attractors met so far.</summary>
    public IEnumerable<NetworkState> Attractors() => arena.Catalog.Attractors.Select(attractor => attractor.Witness);

    private List<SearchJob> Sweeps()
    {
        while (sweeps.Count < arena.Rests.Count) sweeps.Add(0);
        Goal? goal = arena.Problem.Question?.Goal;
        int[] due = [.. Enumerable.Range(0, sweeps.Count)
            .Where(rest => sweeps[rest] < sweepsOfEach && goal?.IsMetBy(arena.Rests[rest].Attractor) != true)
            .Where(rest => !arena.IsAvoided(arena.Rests[rest].Attractor) || (goal is not null && sourceRests.Contains(rest)))
            .OrderBy(rest => sweeps[rest]).Take(4 * settings.Width)];
        foreach (int rest in due) sweeps[rest]++;
        return [.. due.Select(rest => new SearchJob(JobKind.Sweep, rng.Next(), [arena.Rests[rest].Witness], [],
            budget.First, settings.IsExhaustive ? int.MaxValue : MostTriedInSweep))];
    }

    /// <summary>The choices that the strategy makes: all of them for all pairs, otherwise those that a source can come to.</summary>
    private List<(int Goal, Entry Entry)> InUse()
    {
        Policy current = Policy;
        var used = new List<(int, Entry)>();
        for (int goal = 0; goal < current.Goals.Length; goal++)
        {
            var met = new HashSet<int>(arena.Problem.Question is null ? Enumerable.Range(0, current.RestCount) : sourceRests);
            var open = new Queue<int>(met);
            while (open.TryDequeue(out int rest))
            {
                if ((settings.IsExhaustive ? current.Choice(rest, goal) : current.Trimmed(rest, goal)) is not { } entry) continue;
                used.Add((goal, entry));
                foreach (Outcome outcome in arena.Problem.Question is null ? [] : entry.Move.Outcomes)
                    if (outcome.Rest >= 0 && met.Add(outcome.Rest)) open.Enqueue(outcome.Rest);
            }
        }
        return used;
    }

    private List<SearchJob> Confirmations()
    {
        var wanted = new List<(Trial Trial, int Samples)>();
        foreach (var (goal, entry) in InUse())
        {
            var trial = new Trial(entry.Move.Rest, entry.Move.Flips);
            if (Want(trial, entry) || settings.IsExhaustive) continue;
            foreach (Trial smaller in trial.Flips.Smaller().Select(flips => trial with { Flips = flips }))
            {
                // A sweep drops gambles that look no better than sure moves, but one may do as well with fewer flips.
                Entry? other = table.Find(smaller);

                // For one question, a first rough measurement is not trusted to rule it out either.
                bool isContender = (arena.Problem.Question is not null && !(other?.Move.Samples >= SampleBudget.FirstFresh)) || (other is null
                    ? entry.Move.Samples == Move.Exact
                    : other.Leaves > 0 && Policy.ValueOf(other, goal) <= WorthComparing * Policy.Value(trial.Rest, goal));
                if (isContender) Want(smaller, other);
            }
        }

        // Chunks stay at the width of the lanes, unless there are too few to keep the simulators busy.
        return [.. wanted.GroupBy(want => want.Samples, want => want.Trial).SelectMany(group =>
            group.OrderBy(trial => trial.Rest).Chunk(Lanes.Count).SelectMany(chunk => Shares(chunk, group.Key)))];

        bool Want(Trial trial, Entry? entry)
        {
            int have = entry is { IsFresh: true } ? entry.Move.Samples : 0;
            int more = entry is null ? budget.First : budget.More(have, looksSure: entry.Move.Outcomes.Length == 1);
            if (more == 0) return false;
            if (asked.Add((trial, have))) wanted.Add((trial, more));
            return true;
        }
    }

    // Splitting the samples rather than the trials keeps the lanes full.
    private IEnumerable<SearchJob> Shares(Trial[] trials, int samples)
    {
        var numbers = new Numbering();
        Trial[] renumbered = [.. trials.Select(trial => trial with { Rest = numbers.Of(trial.Rest) })];
        NetworkState[] rests = [.. numbers.Order.Select(rest => arena.Rests[rest].Witness)];
        int parts = samples < SampleBudget.FirstFresh ? 1 : Math.Max(2, trials.Length * samples / RunsPerJob);
        return Enumerable.Range(0, parts).Select(part => new SearchJob(JobKind.Confirm, rng.Next(), rests, renumbered, (samples + part) / parts));
    }

    private bool HasPatience(Frontier explored)
    {
        if (explored.Work == 0) return true;
        double worst = 100 * arena.TypicalStep;
        double value = sourceRests.Average(rest => Math.Min(worst, Policy.Value(rest, 0)));
        if (value < record.Value * 0.995) record = (value, explored.Work);
        if (value >= worst) return true;
        double room =
            (value - sourceRests.Average(rest => Policy.Value(rest, 0) > 0 ? Math.Min(worst, explored.Least(rest)) : 0)) / arena.TypicalStep;
        return explored.Work - record.Work < settings.Patience * Math.Clamp(room, 0.1, 8) + 30L * sourceRests.Length;
    }
}
