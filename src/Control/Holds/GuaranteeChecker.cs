using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>Decides whether a set of held genes is guaranteed: simulation proposes, and proof decides. Not thread-safe.</summary>
internal sealed class GuaranteeChecker
{
    /// <summary>The runs from each source behind an estimated guarantee.</summary>
    public const int RunsForEstimate = 2000;

    // Most sets fail at the first walk. More walks spare some proofs, and delay every set that works.
    private const int FirstWalks = 3, WalksBeforeDiagrams = 64;

    // A walk that ends undecided is carried on for these many rounds in turn.
    private static readonly int[] FurtherRounds = [8, 64];

    private readonly HoldQuestion question;
    private readonly CompiledNetwork network;
    private readonly CancellationToken stop;
    private readonly Rng rng;
    private readonly RecordedWalks walks;
    private readonly Refuter refuter;
    private readonly SymbolicGuarantee symbolic;
    private readonly Lazy<HoldSimulator> simulator;

    public GuaranteeChecker(HoldQuestion question, ulong seed = 1, CancellationToken stop = default)
    {
        this.question = question;
        this.stop = stop;
        network = question.Network;
        rng = new Rng(seed);
        walks = new RecordedWalks(network, rng);
        refuter = new Refuter(question, walks, rng);
        symbolic = new SymbolicGuarantee(question, stop);
        simulator = new(() => new HoldSimulator(question, rng, stop));
    }

    /// <summary>The worst verdict over the sources.</summary>
    /// <exception cref="OperationCanceledException">The work was stopped.</exception>
    public Verdict Check(Pattern holds)
    {
        Pattern held = question.HeldBy(holds);
        Start[] starts = [.. question.Sources.Select(source => StartOf(source, holds, held)).Where(start => SafeGenes(start.Attractors) is null)];
        foreach (Start start in starts)
            if (RefuteByWalks(start, FirstWalks) is { } failure) return failure;

        var worst = new Verdict(Guarantee.Proved);
        foreach (Start start in starts)
        {
            Verdict verdict = Decide(start);
            if (!verdict.Works) return verdict;
            if (verdict.Guarantee == Guarantee.Estimated) worst = verdict;
        }
        return worst;
    }

    private Start StartOf(CellSource source, Pattern holds, Pattern held)
    {
        Pattern states = source.States.With(held).With(holds);
        Pattern trapSpace = network.TrapSpaceAround(states, held);
        return new(source, holds, held, trapSpace, network.Percolate(trapSpace), IsAllReached: source.Attractor is null && trapSpace == states);
    }

    /// <summary>Cheapest method first.</summary>
    private Verdict Decide(Start start)
    {
        if (FollowCandidates(start) is { } byCandidates) return byCandidates;
        if (RefuteByWalks(start, WalksBeforeDiagrams) is { } byWalks) return byWalks;
        if (!question.IsTemporary && question.WrongIn(start.Attractors).Length > 0) return new(Guarantee.Fails);

        var (isGuaranteed, doomed) = symbolic.Decide(start);
        stop.ThrowIfCancellationRequested();
        if (isGuaranteed == true) return new(Guarantee.Proved);
        if (isGuaranteed == false) return new(Guarantee.Fails, doomed is null ? [] : Examine(start, doomed).Counterexamples);

        bool neverMissed = Enumerable.Range(0, RunsForEstimate).All(_ => simulator.Value.Arrives(start.Source, start.Holds));
        return new(neverMissed ? Guarantee.Estimated : Guarantee.ProbablyFails);
    }

    private Verdict? RefuteByWalks(Start start, int count)
    {
        for (int i = 0; i < count; i++)
        {
            NetworkState state = start.Source.Draw(rng, network.Source).With(start.Holds);
            if (Examine(start, state, wantsSafeSubspace: false).Counterexamples is [_, ..] found) return new(Guarantee.Fails, found);
        }
        return null;
    }

    /// <summary>Shows that each attractor of the trap space meets a safe subspace, or finds one that fails. Null where neither decides.</summary>
    private Verdict? FollowCandidates(Start start)
    {
        var reduced = new ReducedNetwork(network, start.Attractors);
        if (!question.IsTemporary && question.WrongIn(start.Attractors).Length > 0) return null;
        int[] genes = question.IsTemporary ? start.Attractors.Free.GenesOn() : reduced.Upstream(question.Markers);
        var candidates = new Candidates(reduced, genes, retained: walks.Settle(start.Attractors.Values, start.Held).End);
        if (!question.IsTemporary) candidates.ExcludeFixedPoints(question.Target);

        for (int left = network.Thresholds.MostCandidatesPerHeldSet; left > 0 && candidates.Next() is { } candidate; left--)
        {
            var (safe, counterexamples) = Examine(start, candidate);
            if (safe is null) return start.IsAllReached && counterexamples.Count > 0 ? new(Guarantee.Fails, counterexamples) : null;
            candidates.Exclude(safe);
        }
        return candidates.IsExhausted ? new(Guarantee.Proved) : null;
    }

    /// <summary>Walks from a state, and gives a subspace around it that meets no failing attractor, or ways in which it fails, or neither.</summary>
    private (Pattern? Safe, List<Counterexample> Counterexamples) Examine(Start start, NetworkState state, bool wantsSafeSubspace = true)
    {
        stop.ThrowIfCancellationRequested();
        Walk walk = walks.Settle(state, start.Held);
        for (int tries = 0; ; tries++)
        {
            if (SafeGenes(walk.TrapSpace) is { } genes)
                return (wantsSafeSubspace ? walk.Keeping(network, genes()).Regress(walk.Path).Cube : null, []);
            if (refuter.FlawsOf(walk) is [_, ..] flaws) return (null, flaws.ConvertAll(flaw => CounterexampleOf(flaw, walk, start)));
            if (tries == FurtherRounds.Length || walk.TrapSpace.IsState || !wantsSafeSubspace) return (null, []);
            walk = walks.Extend(walk, FurtherRounds[tries]);
        }
    }

    /// <summary>Where propagation shows that all attractors of a held trap space reach the target, gives the genes that this rests on.</summary>
    private Func<int[]>? SafeGenes(Pattern trapSpace)
    {
        if (!question.IsTemporary) return question.Target.Contains(trapSpace) ? () => question.Markers : null;
        Pattern released = network.TrapSpaceAround(trapSpace, question.Ignored);
        var order = new List<int>();
        Pattern ends = network.Percolate(released, order);
        if (!question.Target.Contains(ends)) return null;
        return () => new Implicant(network, ends.Values, question.Markers).Unpercolate(ends, order).Close(released, question.Ignored).CubeGenes;
    }

    private Counterexample CounterexampleOf(Flaw flaw, Walk walk, Start start)
    {
        // Where the hold may begin in the failing attractor itself, the way there does not matter.
        Implicant reason = walk.Keeping(network, flaw.Steady);
        if (question.Kind == PerturbationKind.Instant) reason.KeepFeedback();
        if (!start.IsAllReached) reason.Regress(walk.Path);

        // An instant change can only spoil the start.
        if (question.Kind == PerturbationKind.Instant)
            return new(reason.Cube.Values, network.AllGenes.Without(reason.Cube.Free.Or(reason.Cube.Values)));
        NetworkState varying = NetworkState.Zero(network.Size).Flip(flaw.Varying);
        return new(reason.UsedOn.Or(varying), reason.UsedOff.Or(varying));
    }
}

/// <summary>A source to which a set has just been applied.</summary>
/// <param name="Source">The source.</param>
/// <param name="Holds">The set.</param>
/// <param name="Held">What does not change from now on.</param>
/// <param name="TrapSpace">The smallest trap space of the held network around the source's states.</param>
/// <param name="Attractors">A subspace of that which holds all its attractors.</param>
/// <param name="IsAllReached">Whether the source is the whole trap space.</param>
internal sealed record Start(CellSource Source, Pattern Holds, Pattern Held, Pattern TrapSpace, Pattern Attractors, bool IsAllReached);
