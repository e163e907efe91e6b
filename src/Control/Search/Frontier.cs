using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Chooses which rests to explore for one goal, among more than could ever be listed.</summary>
/// <remarks>
/// Each rest is given a hopeful price for "explore here and find something". The rests at which the best hopeful policy
/// takes that price are explored: stepping stones, side outcomes still to be covered, and places that might do better.
/// The hope fades with each try. When none is left the guesses are trusted less, which widens the search.
/// </remarks>
internal sealed class Frontier(Arena arena, OutcomeTable table, int[] sources)
{
    private const int MostTries = 6, MostProposals = 48, MostDepth = 16;
    private const double FadePerTry = 0.35, LeastGain = 0.012, LeastTrust = 0.02;

    private readonly Goal goal = arena.Problem.Question!.Goal;
    private readonly List<Pattern> beacons = [.. arena.Problem.Question!.Beacons];
    private readonly NetworkState relevant = arena.Network.Upstream(arena.Problem.Question!.Goal.Pattern.HeldGenes());
    private readonly List<Prospect> prospects = [];
    private Policy? hopeful;
    private double trust = 1;

    /// <summary>The effort handed out so far.</summary>
    public long Work { get; private set; }

    /// <param name="rests">The catalog's numbers of the findings' rests.</param>
    /// <param name="findings">The result of a job.</param>
    public void Note(int[] rests, Findings findings)
    {
        Grow();
        double worst = findings.StepsLeft.DefaultIfEmpty().Max();
        foreach (var (rest, guess) in rests.Zip(findings.StepsLeft))
        {
            Prospect prospect = prospects[rest];
            if (guess > 0 || prospect.StepsLeft == 0) prospect.StepsLeft = guess > 0 ? guess : worst;
        }
    }

    /// <summary>At least <paramref name="fewest"/> explorations if so many are worth making; none when the search is over.</summary>
    public List<SearchJob> Next(Policy best, int fewest, int samples, Rng rng)
    {
        Grow();
        Trial[] proven = [.. Enumerable.Range(0, best.RestCount).Where(rest => best.Choice(rest, 0) is not null).OrderBy(rest => best.Value(rest, 0))
            .Select(rest => new Trial(0, best.Choice(rest, 0)!.Move.Flips)).Distinct().Take(4 * MostProposals)];
        var jobs = new List<SearchJob>();
        for (int solves = 0; jobs.Count < fewest && trust >= LeastTrust && (jobs.Count == 0 || solves < fewest); solves++)
        {
            hopeful = new Policy(arena, table, hopeful, Hope);
            int[] leaves = [.. Leaves(hopeful).Take(8 * fewest)];
            if (leaves.Length == 0 && jobs.Count > 0) break;
            if (leaves.Length == 0) trust /= 2;
            foreach (int rest in leaves)
            {
                int effort = ++prospects[rest].Tries;
                Work += effort * effort;
                IEnumerable<Trial> own = table.In(rest).Select(entry => new Trial(0, entry.Move.Flips));
                jobs.Add(new SearchJob(JobKind.Explore, rng.Next(), [arena.Rests[rest].Witness],
                    [.. rng.Sample(proven, MostProposals), .. own], samples, effort, BeaconFor(rest, rng.Below(effort))));
            }
        }
        return jobs;
    }

    /// <summary>A lower bound on the rest's value.</summary>
    public double Least(int rest) => prospects[rest].Least;

    private void Grow()
    {
        while (prospects.Count < arena.Rests.Count)
        {
            var rest = arena.Rests[prospects.Count];
            prospects.Add(new Prospect(arena.LeastCost(rest.View, goal)));
            if (goal.First is null && goal.IsMetBy(rest.Attractor) && beacons.Count < 4096 && !arena.IsAvoided(rest.Attractor))
                beacons.Add(rest.Attractor.Pattern);
        }
    }

    private double Hope(int rest)
    {
        Prospect prospect = prospects[rest];
        if (prospect.Tries >= MostTries) return arena.FailureCost;
        double doubt = Math.Max(0, prospect.StepsLeft * arena.TypicalStep - prospect.Least) + FadePerTry * prospect.Tries * arena.TypicalStep;
        return Math.Min(arena.FailureCost, prospect.Least + LeastGain * arena.TypicalStep + trust * doubt);
    }

    /// <summary>The rests where the policy leaves the table, likeliest first.</summary>
    private IEnumerable<int> Leaves(Policy policy)
    {
        var leaves = new Dictionary<int, double>();
        var met = new HashSet<int>(sources);
        Dictionary<int, double> layer = sources.ToDictionary(rest => rest, _ => 1.0);
        for (int depth = 0; depth < MostDepth && layer.Count > 0; depth++)
        {
            var next = new Dictionary<int, double>();
            foreach (var (rest, share) in layer)
            {
                if (policy.Choice(rest, 0) is not { } entry)
                {
                    if (policy.Value(rest, 0) is > 0 and double hope && hope < arena.FailureCost) leaves[rest] = share;
                    continue;
                }
                foreach (Outcome outcome in entry.Move.Outcomes)
                    if (outcome.Rest >= 0 && (met.Add(outcome.Rest) || next.ContainsKey(outcome.Rest)))
                        next[outcome.Rest] = next.GetValueOrDefault(outcome.Rest) + share * outcome.Probability;
            }
            layer = next;
        }
        return leaves.OrderByDescending(leaf => leaf.Value / (1 + prospects[leaf.Key].Tries)).Select(leaf => leaf.Key);
    }

    private Pattern BeaconFor(int rest, int rank)
    {
        Pattern view = arena.Rests[rest].View;
        NetworkState stuck = arena.Network.Inputs.Without(arena.Flippable);
        return beacons.OrderBy(beacon =>
        {
            NetworkState differ = view.Values.Xor(beacon.Values).And(relevant).Without(beacon.Free);
            return differ.CountOn() + 8 * differ.And(arena.Network.Inputs).CountOn() + 1000 * differ.And(stuck).CountOn();
        }).ElementAt(Math.Min(rank, beacons.Count - 1));
    }

    private sealed class Prospect(double least)
    {
        public double Least => least;

        public double StepsLeft { get; set; }

        public int Tries { get; set; }
    }
}
