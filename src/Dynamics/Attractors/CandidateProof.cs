using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>Finds every oscillation of a large network, by showing of each candidate that it is transient or reaches a known one.</summary>
/// <param name="checker">Follows the candidates that a short walk does not explain.</param>
/// <param name="within">Only the attractors that hold these values steadily are sought.</param>
internal sealed class CandidateProof(AttractorChecker checker, Pattern within)
{
    // A longer walk explains more candidates, but each explanation then covers fewer others.
    private const int Walks = 4, RoundsPerWalk = 2, JumpsPerGene = 2;

    // A candidate that the checker follows to nothing new counts as this many. Diagrams get their turn after this share of the effort.
    private const int CostOfFollowing = 20, ShareBeforeDiagrams = 4;

    private readonly CompiledNetwork network = checker.Network;
    private readonly HashSet<(Pattern, NetworkState)> met = [];
    private bool hasEstimate;

    /// <summary>Whether <see cref="Oscillations"/> has given every one, and each is proved.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>The attractors that are met, each once, up to the first that is only estimated. Some may be fixed points.</summary>
    public IEnumerable<Attractor> Oscillations(CancellationToken stop)
    {
        Pattern space = network.Percolate(within);
        var candidates = new Candidates(new ReducedNetwork(network, space), space.Free.GenesOn(), retained: space.Values);
        candidates.ExcludeFixedPoints(space);
        foreach (Attractor attractor in FollowAll(candidates, space, network.Thresholds.MostCandidates / ShareBeforeDiagrams, stop))
            yield return attractor;
        if (IsComplete || hasEstimate) yield break;

        // Candidates can be too many to follow one by one, as in a counter, where decision diagrams do well.
        foreach (Attractor attractor in CoverWithBasins(stop)) yield return attractor;
        if (IsComplete || hasEstimate) yield break;
        foreach (Attractor attractor in FollowAll(candidates, space, network.Thresholds.MostCandidates, stop)) yield return attractor;
    }

    private IEnumerable<Attractor> FollowAll(Candidates candidates, Pattern space, int effort, CancellationToken stop)
    {
        var rng = new Rng(0);
        var cell = new Trajectory(network, rng);
        var walk = new EscapeWalk(network, cell, rng);
        while (effort > 0 && !hasEstimate && !stop.IsCancellationRequested && candidates.Next() is { } candidate)
        {
            effort--;
            if (TransientAround(candidate, cell, walk) is { } transient)
            {
                candidates.Exclude(transient);
                continue;
            }
            Attractor reached = checker.Follow(candidate);
            candidates.Exclude(Pattern.Of(candidate));
            if (SoleTrapSpace(reached) is { } explained && space.Contains(explained)) candidates.Exclude(explained);
            bool isNew = IsNew(reached);
            effort += isNew ? 1 : -CostOfFollowing;
            if (isNew) yield return reached;
        }
        IsComplete = candidates.IsExhausted && !hasEstimate;
    }

    /// <summary>Takes away all states that can reach a fixed point or a known oscillation, and follows one of the rest, until none is left.</summary>
    private List<Attractor> CoverWithBasins(CancellationToken stop)
    {
        var found = new List<Attractor>();
        bool Cover(StateSpace space)
        {
            SymbolicSet open = space.Trapped(space.Of(within)) - space.Backward(space.FixedPoints);
            for (var rng = new Rng(0); !open.IsEmpty && !hasEstimate && !stop.IsCancellationRequested;)
            {
                Attractor reached = checker.Follow(space.Draw(open, rng));
                if (IsNew(reached)) found.Add(reached);
                open -= space.Backward(space.Of(reached.Witness));
            }
            return open.IsEmpty && !hasEstimate;
        }

        Pattern trapSpace = network.Percolate(network.TrapSpaceAround(within));
        var budget = new Budget(network.Thresholds.StepsPerOscillation, stop);
        IsComplete = StateSpace.TryAnswer(network, trapSpace, budget, Cover, out bool isCovered) && isCovered;
        return found;
    }

    private bool IsNew(Attractor attractor)
    {
        hasEstimate |= !attractor.IsProved;
        return met.Add(attractor.Key);
    }

    /// <summary>A subspace around the candidate in which no wanted attractor has a state, or null if a short walk shows none.</summary>
    private Pattern? TransientAround(NetworkState candidate, Trajectory cell, EscapeWalk walk)
    {
        cell.Load(candidate.Words);
        List<int> path = walk.Record();
        int jumps = JumpsPerGene * network.TrapSpaceAround(Pattern.Of(candidate)).Free.CountOn();
        for (int walks = 0; walks < Walks; walks++)
        {
            walk.Run(RoundsPerWalk, jumps);
            NetworkState end = cell.State;
            if (end.Xor(within.Values).Without(within.Free).GenesOn() is [int strayed, ..])
                return new Implicant(network, end, [strayed]).Regress(path).Cube;
            Pattern trapSpace = network.TrapSpaceAround(Pattern.Of(end));
            if (Implicant.TransientBefore(network, path, end, trapSpace, held: null) is { } transient) return transient;
        }
        return null;
    }

    /// <summary>A subspace of which every state is known to reach the attractor.</summary>
    private static Pattern? SoleTrapSpace(Attractor attractor)
    {
        if (!attractor.IsProved || !attractor.Parts.All(part => part.Basin is { IsEverything: true })) return null;
        return new(attractor.Witness, attractor.Parts.Aggregate(attractor.Pattern.Free, (free, part) => free.Or(part.Genes)));
    }
}
