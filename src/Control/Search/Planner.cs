using PbnStac.Control.Problems;
using PbnStac.Control.Search.Beam;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Directs the search: hands out jobs, gathers their findings in an outcome table, and derives the refined strategy.</summary>
/// <remarks>
/// Where every intervention can be tried in every rest, <see cref="SweepScheduler"/> does that. Otherwise <see cref="AnytimeSearch"/> looks for
/// paths, and
/// sweeps help as far as they are cheap. Either way, <see cref="Confirmations"/> samples afresh whatever is chosen.
/// </remarks>
internal sealed class Planner
{
    private readonly DecisionProcess mdp;
    private readonly SearchSettings settings;
    private readonly Rng rng;
    private readonly OutcomeTable table;
    private readonly int[] sourceRests;
    private readonly SampleBudget budget;
    private readonly SweepScheduler sweeps;
    private readonly Confirmations confirmations;
    private readonly AnytimeSearch? anytime;
    private ValueIteration policy;
    private bool isStale;
    private bool hasTriedBeam;

    public Planner(Problem problem, SearchSettings settings, ulong seed)
        : this(new DecisionProcess(problem), settings, seed)
    {
    }

    /// <param name="mdp">What to solve.</param>
    /// <param name="settings">How hard to work.</param>
    /// <param name="seed">Makes the search repeatable.</param>
    /// <param name="usesBeamOnly">Treats a small question as a large one, so that the method for those can be checked against brute force.</param>
    public Planner(DecisionProcess mdp, SearchSettings settings, ulong seed, bool usesBeamOnly = false)
    {
        Problem problem = mdp.Problem;
        this.mdp = mdp;
        this.settings = settings;
        rng = new Rng(seed);
        bool isDirected = usesBeamOnly || !SweepScheduler.CanCoverEverything(mdp, settings);
        table = new OutcomeTable(mdp, isDirected ? BeamSearch.BranchPenalty * mdp.CheapestStep : 0);
        sourceRests = [.. mdp.Sources().SelectMany(mdp.Catalog.RestsOf).Where(MayArrive)];
        sweeps = new SweepScheduler(mdp, table, sourceRests, settings, usesBeamOnly);
        anytime = problem.Question is null ? null : new AnytimeSearch(mdp, table, sourceRests, settings);
        budget = SampleBudget.For(problem, settings, sourceRests.Length, sweeps.AreAffordable ? sweeps.InterventionsInEach : double.PositiveInfinity);
        confirmations = new Confirmations(mdp, table, budget, settings);
        policy = new ValueIteration(mdp, table);
    }

    /// <summary>Whether the last call of <see cref="NextJobs"/> found nothing to do, and nothing has been added since.</summary>
    public bool IsDone { get; private set; }

    /// <summary>Whether every intervention in every rest was solved exactly, so that what the strategy lacks cannot be had.</summary>
    public bool IsExact => IsDone && sweeps.CoverEverything && sweeps.InterventionsInEach <= InterventionSweep.MostSampledInFull
        && AbsorptionProbabilities.For(mdp) is not null;

    /// <summary>Whether no strategy for the question can be cheaper than the best so far.</summary>
    public bool HasMetLowerBounds => anytime?.HasMetLowerBounds(Policy) == true;

    private ValueIteration Policy
    {
        get
        {
            if (isStale) policy = new ValueIteration(mdp, table, policy);
            isStale = false;
            return policy;
        }
    }

    /// <summary>Takes in an attractor that was found elsewhere.</summary>
    public void Add(NetworkState witness)
    {
        int before = mdp.RestingStates.Count;
        mdp.Catalog.Locate(witness);
        if (mdp.RestingStates.Count == before) return;
        isStale = true;
        IsDone = false;
    }

    /// <summary>Starts from an earlier strategy's measurements.</summary>
    public void Recall(Strategy strategy)
    {
        int[] rests = [.. strategy.States.Select(place => mdp.Catalog.Locate(place.Witness))];
        foreach (Measurement move in strategy.Moves.Select(move => move.Renumber(place => rests[place])))
            if (mdp.Allows(mdp.RestingStates[move.From].View, move.Flips)) table.Record(move, isFresh: move.Samples >= SampleBudget.FirstFresh);
        isStale = true;
    }

    public void Absorb(SearchResult result)
    {
        int[] rests = Array.ConvertAll(result.RestingStates, mdp.Catalog.Locate);
        foreach (Measurement move in result.Moves) table.Record(move.Renumber(rest => rests[rest]), isFresh: result.Kind == JobKind.Confirm);
        if (result.Kind == JobKind.BeamSearch) anytime!.Note(rests, result);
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
    public Strategy Strategy() => StrategyWriter.Write(mdp, Policy, InUse());

    /// <summary>How far the search for one question has come, for people.</summary>
    public string Progress()
    {
        double[] values = [.. sourceRests.Select(rest => Policy.Value(rest, 0)).Where(value => value < mdp.FailureCost)];
        if (values.Length == 0) return "Searching: no protocol yet";
        if (sourceRests.Length > 1) return $"Searching: protocols for {values.Length} of {sourceRests.Length} starting points";
        return mdp.HasCosts || values[0] > mdp.MaxSteps ? "Searching for a better protocol" : $"Searching: {values[0]:0.#} steps so far";
    }

    /// <summary>Witnesses of the attractors met so far.</summary>
    public IEnumerable<NetworkState> Attractors() => mdp.Catalog.Attractors.Select(attractor => attractor.Witness);

    // No search is spent on a source that the structure alone rules out.
    private bool MayArrive(int rest) =>
        mdp.Problem.Question is not { } question
            || ImpossibilityProofs.StuckGenes(mdp, mdp.RestingStates[rest].Attractor.Pattern, question.Goal).Length == 0;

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
    private List<(int Goal, TableEntry Entry)> InUse()
    {
        var used = new List<(int, TableEntry)>();
        for (int goal = 0; goal < Policy.Goals.Length; goal++)
        {
            int[] layer = mdp.Problem.Question is null ? [.. Enumerable.Range(0, Policy.RestCount)] : sourceRests;
            Func<int, TableEntry?> choiceIn = ChoicesFor(goal, layer);
            HashSet<int> met = [.. layer];
            for (int made = 0; made < mdp.MaxSteps && layer.Length > 0; made++)
            {
                TableEntry[] chosen = [.. layer.Select(choiceIn).OfType<TableEntry>()];
                used.AddRange(chosen.Select(entry => (goal, entry)));
                layer = [.. chosen.SelectMany(entry => entry.Measured.Outcomes).Select(outcome => outcome.To).Where(to => to >= 0 && met.Add(to))];
            }
        }
        return used;
    }

    private Func<int, TableEntry?> ChoicesFor(int goal, int[] starts)
    {
        ValueIteration current = Policy;
        if (settings.IsExhaustive) return rest => current.Choice(rest, goal);
        if (new FiniteHorizon(mdp, table, current, goal, starts).BetterChoices() is { } inTime) return rest => inTime[rest];
        var needless = new NeedlessFlips(mdp.Problem, table, current);
        return rest => needless.ChoiceWithout(rest, goal);
    }
}
