using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;

namespace PbnStac.Control.Search;

/// <summary>Decides in which rests every intervention is tried.</summary>
internal sealed class SweepScheduler
{
    // A sweep tries so many interventions at most. Where there are more, a rest is swept again with other draws.
    private const int MostTriedInSweep = 400_000, MostSweepsOfEach = 3;

    // Beside a beam search, sweeps may try so many interventions in so many rests. More settle larger problems, and slow the others.
    private const int MostTriedAtTips = 60_000, MostTips = 500;

    // Up to this many interventions in a rest, sweeps are worth making beside a beam search.
    private const int MostInterventionsAtTips = 3000;

    private const int JobsPerWidth = 4;

    private readonly DecisionProcess mdp;
    private readonly int[] sources;
    private readonly SearchSettings settings;
    private readonly LaoStar laoStar;
    private readonly int sweepsOfEach;
    private readonly Dictionary<int, int> made = [];

    public SweepScheduler(DecisionProcess mdp, OutcomeTable table, int[] sources, SearchSettings settings, bool usesBeamOnly)
    {
        this.mdp = mdp;
        this.sources = sources;
        this.settings = settings;
        laoStar = new LaoStar(mdp, table, sources);
        InterventionsInEach = CountInterventions(mdp);
        sweepsOfEach = settings.IsExhaustive || InterventionsInEach <= MostTriedInSweep ? 1 : MostSweepsOfEach;
        CoverEverything = CanCoverEverything(mdp, settings) && !usesBeamOnly;
        AreAffordable = CoverEverything || (InterventionsInEach <= MostInterventionsAtTips && !usesBeamOnly);
    }

    public double InterventionsInEach { get; }

    /// <summary>Whether the rests and the interventions are so few that sweeps alone do the search.</summary>
    public bool CoverEverything { get; }

    /// <summary>Whether any sweeps are made.</summary>
    public bool AreAffordable { get; }

    /// <summary>Whether the last call of <see cref="OfTips"/> showed that no rest is left in which a better step could be found.</summary>
    public bool HaveNoTipsLeft { get; private set; }

    public static bool CanCoverEverything(DecisionProcess mdp, SearchSettings settings)
    {
        if (mdp.Problem.Question is null || settings.IsExhaustive) return true;
        bool isListed = mdp.Problem is { HasAllFixedPoints: true, Attractors.Length: <= ProblemBuilder.MostForAllPairs };
        return (isListed || AbsorptionProbabilities.Fits(mdp)) && CountInterventions(mdp) <= InterventionSweep.MostSampledInFull;
    }

    public bool HaveCovered(int[] rests) => Array.TrueForAll(rests, rest => made.ContainsKey(rest) || mdp.IsGoal(rest));

    /// <summary>Sweeps of the rests met so far, those swept least often first.</summary>
    public List<SearchJob> OfAllRests(int samples, Rng rng)
    {
        IEnumerable<int> due = Enumerable.Range(0, mdp.RestingStates.Count).Where(rest => Made(rest) < sweepsOfEach && IsWorthSweeping(rest));
        return JobsFor(due.OrderBy(Made), samples, rng);
    }

    /// <summary>Sweeps of the rests that LAO* asks for when it is given lower bounds, as far as they are affordable.</summary>
    public List<SearchJob> OfTips(int samples, Rng rng)
    {
        if (!AreAffordable || made.Count >= MostTips || made.Count * InterventionsInEach >= MostTriedAtTips) return [];
        double LeastCost(int rest) => Made(rest) == 0 && IsWorthSweeping(rest) ? mdp.LeastCost(mdp.RestingStates[rest].View) : mdp.FailureCost;

        List<int> tips = laoStar.Tips(LeastCost);
        HaveNoTipsLeft = tips.Count == 0;
        return JobsFor(tips, samples, rng);
    }

    private static double CountInterventions(DecisionProcess mdp) => Intervention.Count(mdp.SwitchCount, mdp.MaxFlips);

    private int Made(int rest) => made.GetValueOrDefault(rest);

    // A cell may start in an avoided attractor, but is never led into one.
    private bool IsWorthSweeping(int rest) =>
        !mdp.IsGoal(rest) && (!mdp.IsAvoided(mdp.RestingStates[rest].Attractor) || (mdp.Problem.Question is not null && sources.Contains(rest)));

    private List<SearchJob> JobsFor(IEnumerable<int> rests, int samples, Rng rng)
    {
        int mostTried = settings.IsExhaustive ? int.MaxValue : MostTriedInSweep;
        List<SearchJob> jobs = [];
        foreach (int rest in rests.Take(JobsPerWidth * settings.Width).ToArray())
        {
            made[rest] = Made(rest) + 1;
            jobs.Add(new SearchJob(JobKind.Sweep, rng.Next(), [mdp.RestingStates[rest].Witness], [], samples, mostTried));
        }
        return jobs;
    }
}
