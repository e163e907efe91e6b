using PbnStac.Control.Heuristics;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Control.Search.Beam;

/// <summary>Finds good steps: tells an <see cref="Evolution"/> what to build on and how to judge, and ranks its survivors by the heuristic.</summary>
/// <param name="simulator">Gives the problem and the random numbers.</param>
/// <param name="batch">Runs the candidates.</param>
/// <param name="heuristic">Ranks the finalists.</param>
/// <param name="reference">An attractor that meets the goal. The distance from it ranks the many candidates, since that is quick.</param>
/// <param name="job">The effort, whether gambles are wanted, and interventions that have worked elsewhere.</param>
internal sealed class EvolutionarySuccessors(CellSimulator simulator, LaneBatch batch, IHeuristic heuristic, Pattern reference, SearchJob job)
    : ISuccessorGenerator
{
    // Longer feedback loops are many and seldom of use, so they are drawn less often.
    private const int LongestCommonLoop = 3;

    // The runs of each finalist. More let fewer false hopes through to the costly measurement.
    private const int RunsOfSureFinalists = 24, RunsOfGambles = 32;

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
        NetworkState?[] waits = job.AllowsLastResorts ? simulator.Rng.Sample(mdp.MomentsIn(place)[1..], MomentsTried * (1 + job.Effort)) : [];
        return [.. waits.Prepend(null).SelectMany(moment => At(rest, moment, visited)).OrderBy(successor => successor.Value)];
    }

    private List<Successor> At(int rest, NetworkState? moment, IReadOnlySet<ulong> visited)
    {
        RestingState place = mdp.RestingStates[rest];
        var start = new Start(moment is null ? place.View : Pattern.Of(moment), moment ?? place.Witness);
        List<Intervention> helpful = heuristic.HelpfulActions(start.State.Words);
        Worth distance = QuickDistance(start.State, helpful);
        var screen = new CandidateScreen(mdp, batch, rest);
        List<Screened> Screen(IEnumerable<Intervention> candidates, int runs) =>
            screen.Run(candidates.Select(flips => flips.At(moment)), runs, distance);

        var evolution = new Evolution(mdp, job, start.View, Screen, candidate => IsWanted(candidate, visited), simulator.Rng);
        List<Screened> survivors = evolution.Run(switches => Pools(start, switches, helpful));
        return Finalists(screen, survivors, distance, visited);
    }

    private List<Intervention>[] Pools(Start start, int[] switches, List<Intervention> helpful)
    {
        HashSet<int> allowed = [.. switches];
        List<Intervention> Singles(IEnumerable<int> numbers) => [.. numbers.Where(allowed.Contains).Select(number => Intervention.Of(number))];
        NetworkState differing = start.View.Values.Xor(reference.Values).Without(reference.Free);
        List<Intervention> loops = SelfSustainingFlips.In(mdp.Network, start.State, switches, mdp.MaxFlips);
        IEnumerable<Intervention> proposals = job.Trials.Select(trial => trial.Flips);
        IEnumerable<Intervention> partsOfProposals = proposals.Concat(proposals.SelectMany(flips => flips.Smaller()));
        List<Intervention>[] pools =
        [
            [.. helpful.Where(flips => mdp.Allows(start.View, flips))],
            [.. Singles(differing.GenesOn()), .. loops.Where(loop => Array.TrueForAll(loop.Genes, gene => differing[gene]))],
            [.. loops.Where(loop => loop.Genes.Length <= LongestCommonLoop), .. partsOfProposals.Where(flips => mdp.Allows(start.View, flips))],
            [.. Singles(switches), .. loops.Take(switches.Length)],
        ];
        return Array.FindAll(pools, pool => pool.Count > 0);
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

        // A gamble's miss may be far from this reference and near another, so it counts as no worse than staying.
        int most = job.AllowsGambles ? Count(now.Words) : int.MaxValue;
        return state => mdp.LastStepSlack + scale * Math.Min(most, Count(state)) + mdp.CheapestStep * TieBreak;
    }

    /// <summary>What is known of the cell when the step is made, and one state that it may be in.</summary>
    private sealed record Start(Pattern View, NetworkState State);
}
