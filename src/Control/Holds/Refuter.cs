using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>Why every attractor of a trap space fails: some genes keep their values, and some others are free to oscillate.</summary>
internal sealed record Flaw(int[] Steady, int[] Varying);

/// <summary>Proves that a walk has ended where the target is missed, without finding any oscillation's states. Not thread-safe.</summary>
internal sealed class Refuter(HoldQuestion question, RecordedWalks walks, Rng rng)
{
    // Each wrong marker gives a reason of its own. More reasons rule out more sets, and each costs about as much as a walk.
    private const int MostMarkers = 12;

    // The effort spent on showing that a state can fail. Too little leaves the set to the far slower decision diagrams.
    private const int RoundsTowardMarker = 24, Releases = 6, MostVaryingMarkers = 3;

    private const int MostRemembered = 20_000;

    private readonly CompiledNetwork network = question.Network;
    private readonly Dictionary<Pattern, List<Flaw>> releasedFlaws = [];

    /// <summary>Reasons why the cell misses the target in every attractor of the walk's trap space; none where that is not shown.</summary>
    public List<Flaw> FlawsOf(Walk walk) => question.IsTemporary ? AfterRelease(walk) : WhileHeld(walk);

    private List<Flaw> WhileHeld(Walk walk)
    {
        if (question.WrongIn(walk.TrapSpace) is [_, ..] wrong) return [.. rng.Sample(wrong, MostMarkers).Select(marker => new Flaw([marker], []))];
        int[] varying = Array.FindAll(question.Markers, marker => walk.TrapSpace.Free[marker]);
        if (varying.Length == 0) return [];

        var reduced = new ReducedNetwork(network, walk.TrapSpace);
        foreach (int marker in varying.OrderBy(marker => reduced.Upstream([marker]).Length).Take(MostVaryingMarkers))
        {
            int[] upstream = reduced.Upstream([marker]);
            bool wrongValue = !question.Target.Values[marker];
            Pattern? Fails(NetworkState state) => walks.Reach(state, walk.Held, marker, wrongValue, RoundsTowardMarker)?.Cube;
            if (EveryAttractorMeets(reduced, upstream, walk.End, Fails)) return [FlawOf(reduced, upstream)];
        }
        return [];
    }

    private List<Flaw> AfterRelease(Walk walk)
    {
        List<int[]> reasons = ReasonsToFailWhenReleased(walk.End);
        List<Flaw> steady = [.. reasons.Where(genes => !genes.Any(gene => walk.TrapSpace.Free[gene])).Select(genes => new Flaw(genes, []))];
        if (steady.Count > 0 || walk.TrapSpace.IsState) return steady;

        // The release may come at any moment, so one state of each oscillation from which it can fail is enough.
        var reduced = new ReducedNetwork(network, walk.TrapSpace);
        NetworkState used = NetworkState.Zero(network.Size);
        Pattern? Fails(NetworkState state)
        {
            for (int tries = 0; tries < Releases; tries++)
            {
                Walk before = tries == 0 ? walk with { Path = [], End = state } : walks.Settle(state, walk.Held);
                if (ReasonsToFailWhenReleased(before.End).MinBy(genes => genes.Length) is not { } genes) continue;
                Implicant reason = new Implicant(network, before.End, genes).Regress(before.Path);
                used = used.Or(reason.UsedOn).Or(reason.UsedOff);
                return reason.Cube;
            }
            return null;
        }
        return EveryAttractorMeets(reduced, walk.TrapSpace.Free.GenesOn(), walk.End, Fails) ? [FlawOf(reduced, used.GenesOn())] : [];
    }

    /// <summary>Sets of genes whose values in the state are enough to let the released cell miss the target.</summary>
    private List<int[]> ReasonsToFailWhenReleased(NetworkState state)
    {
        for (int tries = 0; tries < Releases; tries++)
        {
            Walk released = walks.Settle(state, question.Ignored, rounds: 1 + tries);
            if (FlawsOfReleased(released) is [_, ..] flaws)
                return flaws.ConvertAll(flaw => released.Keeping(network, flaw.Steady).KeepFeedback().Regress(released.Path).CubeGenes);
            if (released.Path.Count == 0) break;
        }
        return [];
    }

    // Many sets end in the same few oscillations once they are released.
    private List<Flaw> FlawsOfReleased(Walk released)
    {
        if (released.TrapSpace.IsState) return WhileHeld(released);
        if (releasedFlaws.TryGetValue(released.TrapSpace, out List<Flaw>? known)) return known;
        if (releasedFlaws.Count == MostRemembered) releasedFlaws.Clear();
        return releasedFlaws[released.TrapSpace] = WhileHeld(released);
    }

    /// <summary>Whether every attractor of some genes is shown to meet one of the subspaces that <paramref name="around"/> gives.</summary>
    private bool EveryAttractorMeets(ReducedNetwork reduced, int[] genes, NetworkState retained, Func<NetworkState, Pattern?> around)
    {
        var candidates = new Candidates(reduced, genes, retained);
        for (int left = network.Thresholds.MostCandidatesPerHeldSet; left > 0 && candidates.Next() is { } candidate; left--)
        {
            if (around(candidate) is not { } subspace) return false;
            candidates.Exclude(subspace);
        }
        return candidates.IsExhausted;
    }

    /// <summary>What some genes need in order to move as they do in the trap space.</summary>
    private Flaw FlawOf(ReducedNetwork reduced, int[] genes)
    {
        int[] varying = reduced.Upstream(genes);
        IEnumerable<int> regulators = varying.SelectMany(gene => network.Parents[gene]);
        return new([.. genes.Union(regulators).Where(gene => !reduced.Space.Free[gene])], varying);
    }
}
