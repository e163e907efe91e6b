using PbnStac.Control.Problems;
using PbnStac.Control.Search.Beam;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Directs the search: hands out jobs, gathers their findings in an outcome table, and derives the refined strategy.</summary>
/// <remarks>
/// Where every intervention can be tried in every rest, <see cref="Sweeps"/> does that. Otherwise <see cref="AnytimeSearch"/> looks for paths, and
/// sweeps help as far as they are cheap. Either way, <see cref="Confirmations"/> samples afresh whatever is chosen.
/// </remarks>
internal sealed class Planner
{
    private readonly Arena arena;
    private readonly SearchSettings settings;
    private readonly Rng rng;
    private readonly OutcomeTable table;
    private readonly int[] sourceRests;
    private readonly SampleBudget budget;
    private readonly Sweeps sweeps;
    private readonly Confirmations confirmations;
    private readonly AnytimeSearch? anytime;
    private Policy policy;
    private bool isStale;
    private bool hasTriedBeam;

    /// <param name="problem">What to solve.</param>
    /// <param name="settings">How hard to work.</param>
    /// <param name="seed">Makes the search repeatable.</param>
    /// <param name="usesBeamOnly">Treats a small question as a large one, so that the method for those can be checked against brute force.</param>
    public Planner(Problem problem, SearchSettings settings, ulong seed, bool usesBeamOnly = false)
    {
        arena = new Arena(problem);
        this.settings = settings;
        rng = new Rng(seed);
        bool isDirected = usesBeamOnly || !Sweeps.CanCoverEverything(arena, settings);
        table = new OutcomeTable(arena, isDirected ? BeamSearch.BranchPenalty * arena.CheapestStep : 0);
        sourceRests = [.. arena.Sources().SelectMany(arena.Catalog.RestsOf).Where(MayArrive)];
        sweeps = new Sweeps(arena, table, sourceRests, settings, usesBeamOnly);
        anytime = problem.Question is null ? null : new AnytimeSearch(arena, table, sourceRests, settings);
        budget = SampleBudget.For(problem, settings, sourceRests.Length, sweeps.AreAffordable ? sweeps.InterventionsInEach : double.PositiveInfinity);
        confirmations = new Confirmations(arena, table, budget, settings);
        policy = new Policy(arena, table);
    }

    /// <summary>Whether the last call of <see cref="NextJobs"/> found nothing to do, and nothing has been added since.</summary>
    public bool IsDone { get; private set; }

    /// <summary>Whether every intervention in every rest was solved exactly, so that what the strategy lacks cannot be had.</summary>
    public bool IsExact => IsDone && sweeps.CoverEverything && sweeps.InterventionsInEach <= Sweeper.MostSampledInFull
        && ExactOutcomes.For(arena) is not null;

    private Policy Policy
    {
        get
        {
            if (isStale) policy = new Policy(arena, table, policy);
            isStale = false;
            return policy;
        }
    }

    /// <summary>Takes in an attractor that was found elsewhere.</summary>
    public void Add(NetworkState witness)
    {
        int before = arena.Rests.Count;
        arena.Catalog.Locate(witness);
        if (arena.Rests.Count == before) return;
        isStale = true;
        IsDone = false;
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
        if (findings.Kind == JobKind.Explore) anytime!.Note(rests, findings);
        isStale = true;
    }

    /// <summary>Jobs that can run side by side; all their findings must be absorbed before the next call. None when the search is over.</summary>
    public List<SearchJob> NextJobs()
    {
        List<SearchJob> jobs = sweeps.CoverEverything ? NextOfFullSweep() : NextOfDirectedSearch();
        IsDone = jobs.Count == 0;
        return jobs;
    }

    /// <summary>The best strategy so far.</summary>
    public Strategy Strategy() => StrategyWriter.Write(arena, Policy, InUse());

    /// <summary>How far the search for one question has come, for people.</summary>
    public string Progress()
    {
        double[] values = [.. sourceRests.Select(rest => Policy.Value(rest, 0)).Where(value => value < arena.FailureCost)];
        if (values.Length == 0) return "Searching: no protocol yet";
        if (sourceRests.Length > 1) return $"Searching: protocols for {values.Length} of {sourceRests.Length} starting points";
        return arena.HasCosts || values[0] > arena.MaxSteps ? "Searching for a better protocol" : $"Searching: {values[0]:0.#} steps so far";
    }

    /// <summary>Witnesses of the attractors met so far.</summary>
    public IEnumerable<NetworkState> Attractors() => arena.Catalog.Attractors.Select(attractor => attractor.Witness);

    // No search is spent on a source that the structure alone rules out.
    private bool MayArrive(int rest) =>
        arena.Problem.Question is not { } question || Impossibility.StuckGenes(arena, arena.Rests[rest].Attractor, question.Goal).Length == 0;

    private List<SearchJob> NextOfFullSweep()
    {
        bool cannotImprove = anytime is not null && sweeps.HaveCovered(sourceRests) && anytime.HasMetLowerBounds(Policy);
        if (!cannotImprove && sweeps.OfAllRests(budget.First, rng) is { Count: > 0 } due) return due;
        return confirmations.Next(Policy, InUse(), rng);
    }

    private List<SearchJob> NextOfDirectedSearch()
    {
        if (confirmations.Next(Policy, InUse(), rng) is { Count: > 0 } unconfirmed) return unconfirmed;
        if (anytime!.HasMetLowerBounds(Policy)) return [];

        // One narrow beam comes first, since it gives an answer soonest.
        if (hasTriedBeam && sweeps.OfTips(budget.First, rng) is { Count: > 0 } tips) return tips;
        if (sweeps.HaveNoTipsLeft) return [];
        hasTriedBeam = true;
        return anytime.Next(Policy, budget.First, rng);
    }

    /// <summary>The choices that the strategy makes: all of them for all pairs, otherwise those that a source can come to.</summary>
    private List<(int Goal, Entry Entry)> InUse()
    {
        Policy current = Policy;
        bool isAllPairs = arena.Problem.Question is null;
        var used = new List<(int, Entry)>();
        for (int goal = 0; goal < current.Goals.Length; goal++)
        {
            var met = new HashSet<int>(isAllPairs ? Enumerable.Range(0, current.RestCount) : sourceRests);
            var open = new Queue<int>(met);
            while (open.TryDequeue(out int rest))
            {
                if ((settings.IsExhaustive ? current.Choice(rest, goal) : current.Trimmed(rest, goal)) is not { } entry) continue;
                used.Add((goal, entry));
                if (isAllPairs) continue;
                foreach (Outcome outcome in entry.Move.Outcomes)
                    if (outcome.Rest >= 0 && met.Add(outcome.Rest)) open.Enqueue(outcome.Rest);
            }
        }
        return used;
    }
}
