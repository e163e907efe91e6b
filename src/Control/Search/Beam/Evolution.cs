using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search.Beam;

/// <summary>A memetic search among the interventions of one moment: draw many, screen them in the lanes, and mutate and extend the best.</summary>
/// <param name="mdp">The problem.</param>
/// <param name="job">The effort, and whether gambles are wanted.</param>
/// <param name="view">What is known of the cell when the step is made.</param>
/// <param name="screen">Runs candidates so many times.</param>
/// <param name="isWanted">Rules out what the search has no use for.</param>
/// <param name="rng">The random numbers.</param>
internal sealed class Evolution(
    DecisionProcess mdp, SearchJob job, Pattern view, Func<IEnumerable<Intervention>, int, List<Screened>> screen, Func<Screened, bool> isWanted,
        Rng rng)
{
    // More candidates find rarer steps; more generations refine the good ones. Both cost time in proportion.
    private const int CandidatesPerGeneration = 2 * Lanes.Count, LeastGenerations = 2;

    // Once a step reaches the goal, these further generations look for fewer flips or a better chance; as many again with each rise in effort.
    private const int GenerationsAtGoal = 2;

    // The candidates that survive a generation, and how many of them may share an end.
    private const int Survivors = 192, SurvivorsPerEnd = 6;

    // The runs of each candidate. Three cannot rank gambles, and a lucky one would breed for good, so the best race on before they join.
    private const int QuickRuns = 3, RunsOfRace = 24;

    // In steps: what each flip counts against a gamble when it is chosen for extending. Without it, idle flips would fill every place.
    private const double Parsimony = 0.1;

    // The survivors whose subsets are tried in each generation, and the proposals that are tried with one more flip.
    private const int Shrunk = 64, ProposalsExtended = 16;

    private readonly int[] switches = mdp.Switches.In(view, mdp.Relevant);
    private readonly HashSet<Intervention> tried = [];
    private readonly List<Screened> extendable = [];
    private List<Screened> survivors = [];

    /// <summary>The best candidates, best first.</summary>
    /// <param name="poolsFor">Gives the parts that candidates are made of, from the allowed switches.</param>
    public List<Screened> Run(Func<int[], List<Intervention>[]> poolsFor)
    {
        int generations = LeastGenerations + job.Effort;
        if (Intervention.Count(switches.Length, mdp.MaxFlips) <= generations * CandidatesPerGeneration)
        {
            Try(Intervention.All(switches, mdp.MaxFlips));
            return survivors;
        }

        List<Intervention>[] pools = poolsFor(switches);
        var sampler = new CandidateSampler(rng, mdp.MaxFlips, pools);
        Try([.. job.Trials.Select(trial => trial.Flips), .. pools.SelectMany(pool => pool), .. Offspring(sampler)]);

        // A step that is needed anyway may do the rest as well, by luck, if one flip is added.
        if (job.AllowsGambles) Try(job.Trials.Where(trial => trial.Flips.Genes.Length < mdp.MaxFlips).Take(ProposalsExtended)
            .SelectMany(trial => WithOneMore(trial.Flips)));
        for (int generation = 1; generation < generations; generation++) Try([.. Offspring(sampler)]);
        for (int generation = 0; generation < GenerationsAtGoal * (1 + job.Effort) && survivors.Exists(IsAtGoal); generation++)
            Try([.. Subsets(), .. Extensions(), .. Offspring(sampler)]);
        return survivors;
    }

    private bool IsAtGoal(Screened candidate) => job.AllowsGambles ? candidate.HasHit : candidate.LooksDone;

    private void Try(IEnumerable<Intervention> candidates)
    {
        IEnumerable<Intervention> fresh = candidates.Select(flips => flips.At(null)).Where(flips => tried.Add(flips) && mdp.Allows(view, flips));
        List<Screened> newcomers = screen(fresh, QuickRuns);
        if (job.AllowsGambles)
        {
            newcomers = screen(Fittest(newcomers, Lanes.Count).Select(best => best.Flips), RunsOfRace);
            extendable.AddRange(newcomers.Where(newcomer => newcomer.HasHit && newcomer.Flips.Genes.Length < mdp.MaxFlips));
        }
        survivors = Fittest([.. survivors, .. newcomers], Survivors);
    }

    /// <summary>Half are new, and half come from a survivor. The square favours the best without shutting out the others.</summary>
    private IEnumerable<Intervention> Offspring(CandidateSampler sampler)
    {
        for (int child = 0; child < CandidatesPerGeneration; child++)
        {
            if (child % 2 == 0 || survivors.Count == 0) yield return sampler.Fresh();
            else yield return sampler.Mutated(survivors[(int)(survivors.Count * Math.Pow(rng.Unit(), 2))].Flips);
        }
    }

    private IEnumerable<Intervention> Subsets() => survivors.Where(IsAtGoal).Take(Shrunk).SelectMany(survivor => survivor.Flips.Smaller());

    /// <summary>The best few gambles, each with every further flip. Those that contain one of them are then passed over.</summary>
    private List<Intervention> Extensions()
    {
        List<Intervention> extensions = [];
        double Rank(Screened gamble) => gamble.Value + Parsimony * mdp.CheapestStep * gamble.Flips.Genes.Length;
        while (extensions.Count < CandidatesPerGeneration && extendable.MinBy(Rank) is { } core)
        {
            extensions.AddRange(WithOneMore(core.Flips));
            extendable.RemoveAll(other => core.Flips.Genes.All(other.Flips.Genes.Contains));
        }
        return extensions;
    }

    private IEnumerable<Intervention> WithOneMore(Intervention flips) => switches.Select(number => Intervention.Of([number, .. flips.Genes]));

    private List<Screened> Fittest(List<Screened> candidates, int most)
    {
        var sharingEnd = new Dictionary<ulong, int>();
        var fittest = new List<Screened>();
        foreach (Screened candidate in candidates.Where(isWanted).OrderBy(candidate => candidate.Value))
        {
            // Of many ways to one end the cheapest are often gambles, so a way to the goal is never crowded out by them.
            int sharing = sharingEnd[candidate.End] = sharingEnd.GetValueOrDefault(candidate.End) + 1;
            if (sharing <= (candidate.HasHit ? most / 2 : SurvivorsPerEnd)) fittest.Add(candidate);
            if (fittest.Count == most) break;
        }
        return fittest;
    }
}
