using PbnStac.Control.Heuristics;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search.Beam;

/// <summary>Finds good steps by a small evolutionary search: draw many, screen them in the lanes, and mutate the best.</summary>
/// <param name="simulator">Gives the problem and the random numbers.</param>
/// <param name="batch">Runs the candidates.</param>
/// <param name="heuristic">Ranks the finalists.</param>
/// <param name="reference">An attractor that meets the goal. The distance from it ranks the many candidates, since that is quick.</param>
/// <param name="job">The effort, whether gambles are wanted, and interventions that have worked elsewhere.</param>
internal sealed class EvolutionarySuccessors(CellSimulator simulator, LaneBatch batch, IHeuristic heuristic, Pattern reference, SearchJob job)
    : ISuccessorGenerator
{
    // More candidates find rarer steps; more generations refine the good ones. Both cost time in proportion.
    private const int CandidatesPerGeneration = 2 * Lanes.Count, LeastGenerations = 2;

    // Once a step reaches the goal, these further generations look for one with fewer flips.
    private const int GenerationsAtGoal = 2;

    // The candidates that survive a generation, and how many of them may share an end.
    private const int Survivors = 192, SurvivorsPerEnd = 6;

    // Runs for each candidate, and for each finalist. More runs let fewer false hopes through to the costly measurement.
    private const int QuickRuns = 3, RunsOfSureFinalists = 24, RunsOfGambles = 32;

    // A gamble has many ends, and each needs an estimate, so fewer are finalists.
    private const int GambleFinalists = 48;

    // In the quick distance, a gene that the relaxed plan flips, and a marker, weigh as much as this many others.
    private const int HelpfulGeneWeight = 20, MarkerWeight = 4;

    // Of the states of an oscillation that a flip could wait for, so many are tried, and as many again with each rise in effort.
    private const int MomentsTried = 2;

    // The part of a step by which the quick distance breaks the heuristic's ties.
    private const double TieBreak = 0.02;

    private readonly DecisionProcess mdp = simulator.Mdp;

    public List<Successor> From(int rest, IReadOnlySet<ulong> visited)
    {
        RestingState place = mdp.RestingStates[rest];
        NetworkState?[] waits = simulator.Rng.Sample(mdp.MomentsIn(place)[1..], MomentsTried * (1 + job.Effort));
        return [.. waits.Prepend(null).SelectMany(moment => At(rest, moment, visited)).OrderBy(successor => successor.Value)];
    }

    private List<Successor> At(int rest, NetworkState? moment, IReadOnlySet<ulong> visited)
    {
        RestingState place = mdp.RestingStates[rest];
        var start = new Start(moment is null ? place.View : Pattern.Of(moment), moment ?? place.Witness, moment);
        List<Intervention> helpful = heuristic.HelpfulActions(start.State.Words);
        Worth distance = QuickDistance(start.State, helpful);
        var screen = new CandidateScreen(mdp, batch, rest);
        return Finalists(screen, Evolve(screen, start, helpful, distance, visited), distance, visited);
    }

    private List<Screened> Evolve(CandidateScreen screen, Start start, List<Intervention> helpful, Worth distance, IReadOnlySet<ulong> visited)
    {
        int[] switches = mdp.Switches.In(start.View, mdp.Relevant);
        int generations = LeastGenerations + job.Effort;
        HashSet<Intervention> tried = [];
        List<Screened> survivors = [];
        void Try(IEnumerable<Intervention> candidates)
        {
            IEnumerable<Intervention> fresh = candidates.Select(flips => flips.At(null))
                .Where(flips => tried.Add(flips) && mdp.Allows(start.View, flips));
            survivors = Fittest([.. survivors, .. screen.Run(fresh.Select(flips => flips.At(start.Moment)), QuickRuns, distance)], visited);
        }

        if (Intervention.Count(switches.Length, mdp.MaxFlips) <= generations * CandidatesPerGeneration)
        {
            Try(Intervention.All(switches, mdp.MaxFlips));
            return survivors;
        }

        List<Intervention>[] pools = Pools(start, switches, helpful);
        var sampler = new CandidateSampler(simulator.Rng, mdp.MaxFlips, pools);

        // Half are new, and half come from a survivor. The square favours the best without shutting out the others.
        Intervention Child(int number) => number % 2 == 0 || survivors.Count == 0
            ? sampler.Fresh()
            : sampler.Mutated(survivors[(int)(survivors.Count * Math.Pow(simulator.Rng.Unit(), 2))].Flips);
        IEnumerable<Intervention> Offspring() => Enumerable.Range(0, CandidatesPerGeneration).Select(Child);

        Try([.. job.Trials.Select(trial => trial.Flips), .. pools.SelectMany(pool => pool), .. Offspring()]);
        for (int generation = 1; generation < generations; generation++) Try(Offspring());
        for (int generation = 0; generation < GenerationsAtGoal && survivors.Exists(survivor => survivor.LooksDone); generation++)
            Try([.. survivors.Where(survivor => survivor.LooksDone).SelectMany(survivor => survivor.Flips.Smaller()), .. Offspring()]);
        return survivors;
    }

    private List<Intervention>[] Pools(Start start, int[] switches, List<Intervention> helpful)
    {
        HashSet<int> allowed = [.. switches];
        List<Intervention> Singles(IEnumerable<int> numbers) => [.. numbers.Where(allowed.Contains).Select(number => Intervention.Of(number))];
        NetworkState differing = start.View.Values.Xor(reference.Values).Without(reference.Free);
        List<Intervention>[] pools =
        [
            [.. helpful.Where(flips => mdp.Allows(start.View, flips))],
            Singles(differing.GenesOn()),
            [.. SelfSustainingFlips.In(mdp.Network, start.State, switches, mdp.MaxFlips),
                .. Singles(job.Trials.SelectMany(trial => trial.Flips.Genes))],
            Singles(switches),
        ];
        return Array.FindAll(pools, pool => pool.Count > 0);
    }

    private List<Screened> Fittest(List<Screened> candidates, IReadOnlySet<ulong> visited)
    {
        var sharingEnd = new Dictionary<ulong, int>();
        var fittest = new List<Screened>();
        foreach (Screened candidate in candidates.Where(candidate => IsWanted(candidate, visited)).OrderBy(candidate => candidate.Value))
        {
            // Of many ways to one end the cheapest are often gambles, so a way to the goal is never crowded out by them.
            int sharing = sharingEnd[candidate.End] = sharingEnd.GetValueOrDefault(candidate.End) + 1;
            if (sharing <= (candidate.HasHit ? Survivors / 2 : SurvivorsPerEnd)) fittest.Add(candidate);
            if (fittest.Count == Survivors) break;
        }
        return fittest;
    }

    private bool IsWanted(Screened candidate, IReadOnlySet<ulong> visited) =>
        (candidate.LooksSure || job.AllowsGambles) && !visited.Contains(candidate.End);

    private List<Successor> Finalists(CandidateScreen screen, List<Screened> survivors, Worth distance, IReadOnlySet<ulong> visited)
    {
        double Remaining(ReadOnlySpan<ulong> state) => mdp.LastStepSlack + heuristic.Estimate(state) + TieBreak * distance(state);
        List<Screened> closer = screen.Run(survivors.Select(survivor => survivor.Flips), RunsOfSureFinalists, distance);
        closer.RemoveAll(candidate => !IsWanted(candidate, visited));

        List<Successor> finalists = [];
        foreach (Screened sure in closer.Where(candidate => candidate.LooksSure))
            finalists.Add(new Successor(sure.Flips, mdp.CostOf(sure.Flips) + (sure.LooksDone ? 0 : Remaining(sure.Best.Words)), sure.End));

        IEnumerable<Screened> gambles = closer.Where(candidate => !candidate.LooksSure).OrderBy(gamble => gamble.Value).Take(GambleFinalists);
        foreach (Screened gamble in screen.Run(gambles.Select(gamble => gamble.Flips), RunsOfGambles * (1 + job.Effort), Remaining))
            finalists.Add(new Successor(gamble.Flips, gamble.Value, gamble.End));
        return finalists;
    }

    /// <summary>A weighted count of the genes that differ from the reference, scaled to agree with the heuristic where the cell is now.</summary>
    private Worth QuickDistance(NetworkState now, List<Intervention> helpful)
    {
        NetworkState compared = mdp.Relevant.Without(reference.Free);
        NetworkState helpfulGenes = NetworkState.Zero(now.Length).Flip([.. helpful.SelectMany(flips => flips.Genes).Distinct()]);
        NetworkState heavy = helpfulGenes.Or(mdp.Network.Inputs).And(compared);
        NetworkState markers = compared.Without(mdp.Problem.Question!.Goal.Pattern.Free);
        int markerWeight = markers.Equals(compared) ? 0 : MarkerWeight;

        int Count(ReadOnlySpan<ulong> state) => CandidateScreen.Differences(state, reference.Values, compared)
            + HelpfulGeneWeight * CandidateScreen.Differences(state, reference.Values, heavy)
            + markerWeight * CandidateScreen.Differences(state, reference.Values, markers);

        double scale = heuristic.Estimate(now.Words) / Math.Max(1, Count(now.Words));
        return state => mdp.LastStepSlack + scale * Count(state) + mdp.CheapestStep * TieBreak;
    }

    /// <summary>What is known of the cell when the step is made, one state that it may be in, and the state that is waited for, if any.</summary>
    private sealed record Start(Pattern View, NetworkState State, NetworkState? Moment);
}
