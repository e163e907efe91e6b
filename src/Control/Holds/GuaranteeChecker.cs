using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>Decides whether a set of held genes is guaranteed: simulation proposes, and proof decides. Not thread-safe.</summary>
internal sealed class GuaranteeChecker
{
    /// <summary>The runs from each source behind an estimated guarantee.</summary>
    public const int RunsForEstimate = 2000;

    // Most sets fail at the first walk. More walks spare some proofs, and delay every set that works.
    private const int FirstWalks = 3, WalksBeforeDiagrams = 64;

    // A candidate whose attractor has to be found exactly counts as this many.
    private const int CostOfExactAttractor = 20;

    private readonly HoldQuestion question;
    private readonly CompiledNetwork network;
    private readonly CancellationToken stop;
    private readonly Rng rng;
    private readonly WalkExaminer examiner;
    private readonly SymbolicGuarantee symbolic;
    private readonly AttractorChecker checker;
    private readonly Lazy<HoldSimulator> simulator;

    // A release is itself a question: is holding nothing guaranteed, from an attractor of the held network?
    private readonly Lazy<GuaranteeChecker> untreated;
    private readonly Dictionary<(Pattern, NetworkState), bool?> isSafeToRelease = [];

    public GuaranteeChecker(HoldQuestion question, ulong seed = 1, CancellationToken stop = default)
    {
        this.question = question;
        this.stop = stop;
        network = question.Network;
        rng = new Rng(seed);
        examiner = new WalkExaminer(question, rng);
        symbolic = new SymbolicGuarantee(question, stop);
        checker = new AttractorChecker(network, stop);
        simulator = new(() => new HoldSimulator(question, rng, stop));
        untreated = new(() => new(new HoldQuestion(network.Source, [], question.Target, PerturbationKind.Permanent), seed, stop));
    }

    /// <summary>The worst verdict over the sources.</summary>
    /// <exception cref="OperationCanceledException">The work was stopped.</exception>
    public Verdict Check(Pattern holds)
    {
        Pattern held = question.HeldBy(holds);
        var open = new List<Start>();
        foreach (CellSource source in question.Sources)
        {
            var start = new Start(question, source, holds, held);
            if (examiner.IsSafe(start.Attractors)) continue;
            if (RefuteByWalks(start, FirstWalks) is { } failure) return failure;
            open.Add(start);
        }

        var worst = new Verdict(Guarantee.Proved);
        foreach (Start start in open)
        {
            Verdict verdict = Decide(start) ?? Estimate(start);
            if (!verdict.Works) return verdict;
            if (verdict.Guarantee == Guarantee.Estimated) worst = verdict;
        }
        return worst;
    }

    /// <summary>Cheapest method first. Null past the budget.</summary>
    private Verdict? Decide(Start start)
    {
        if (!question.IsTemporary && question.WrongIn(start.Attractors).Length > 0) return new(Guarantee.Fails);
        return FollowCandidates(start, reachable: null)
            ?? RefuteByWalks(start, WalksBeforeDiagrams)
            ?? FollowReachableCandidates(start)
            ?? DecideByBasins(start);
    }

    private Verdict? RefuteByWalks(Start start, int count)
    {
        for (int i = 0; i < count; i++)
        {
            stop.ThrowIfCancellationRequested();
            NetworkState state = start.Source.Draw(rng, network.Source).With(start.Holds);
            if (examiner.Refute(start, state) is [_, ..] found) return new(Guarantee.Fails, found);
        }
        return null;
    }

    private Verdict? FollowReachableCandidates(Start start) =>
        !start.IsAllReached && symbolic.Reachable(start) is { } reachable ? FollowCandidates(start, reachable) : null;

    /// <summary>Shows that each attractor of the trap space is safe or out of reach, or finds one that is neither. Null if undecided.</summary>
    /// <param name="start">The source and the set.</param>
    /// <param name="reachable">The states that the source can reach, where they are known.</param>
    private Verdict? FollowCandidates(Start start, StateDiagram? reachable)
    {
        var reduced = new ReducedNetwork(network, start.Attractors);
        int[] genes = question.IsTemporary ? start.Attractors.Free.GenesOn() : reduced.Upstream(question.Markers);
        NetworkState others = start.Attractors.Free.Flip(genes);
        var candidates = new Candidates(reduced, genes, retained: examiner.SettledState(start));
        if (!question.IsTemporary) candidates.ExcludeFixedPoints(question.Target);
        bool isReached = start.IsAllReached || (reachable is not null && start.IsExact);

        for (int effort = network.Thresholds.MostCandidatesPerHeldSet; effort > 0 && candidates.Next() is { } candidate; effort--)
        {
            stop.ThrowIfCancellationRequested();
            if (reachable?.DisjointAround(new Pattern(candidate, others), genes) is { } outOfReach)
            {
                candidates.Exclude(outOfReach);
                continue;
            }

            var (safe, counterexamples) = examiner.Examine(start, candidate);
            if (counterexamples.Count > 0) return isReached ? new(Guarantee.Fails, start.IsAllReached ? counterexamples : []) : null;
            if (safe is null)
            {
                if (!isReached && reachable is null) return null;
                effort -= CostOfExactAttractor;
                bool? arrives = Arrives(checker.Follow(candidate, held: reduced.SpaceOf(genes)));
                if (arrives != true) return arrives == false && isReached ? new(Guarantee.Fails) : null;
            }
            candidates.Exclude(safe ?? Pattern.Of(candidate));
        }
        return candidates.IsExhausted ? new(Guarantee.Proved) : null;
    }

    /// <summary>Whether a cell in an attractor of the held network cannot miss the target; null if undecided.</summary>
    private bool? Arrives(Attractor held)
    {
        if (!held.IsProved) return null;
        if (!question.IsTemporary) return question.Target.Contains(held.Pattern);
        if (isSafeToRelease.TryGetValue(held.Key, out bool? known)) return known;
        GuaranteeChecker released = untreated.Value;
        var start = new Start(released.question, CellSource.Of(held), Pattern.Any(network.Size), question.Ignored);
        return isSafeToRelease[held.Key] = released.Decide(start)?.Works;
    }

    private Verdict? DecideByBasins(Start start)
    {
        var (isGuaranteed, doomed) = symbolic.Decide(start);
        stop.ThrowIfCancellationRequested();
        if (isGuaranteed is null) return null;
        if (isGuaranteed == true) return new(Guarantee.Proved);
        return new(Guarantee.Fails, doomed is null ? [] : examiner.Examine(start, doomed).Counterexamples);
    }

    private Verdict Estimate(Start start)
    {
        bool neverMissed = Enumerable.Range(0, RunsForEstimate).All(_ => simulator.Value.Arrives(start.Source, start.Holds));
        return new(neverMissed ? Guarantee.Estimated : Guarantee.ProbablyFails);
    }
}
