using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>Draws from a single walk a conclusion that holds for many states, or against many sets. Not thread-safe.</summary>
internal sealed class WalkExaminer
{
    // A walk that ends undecided is carried on for so many rounds in turn. More spares some work on decision diagrams.
    private static readonly int[] FurtherRounds = [8, 64];

    private readonly HoldQuestion question;
    private readonly CompiledNetwork network;
    private readonly RecordedWalks walks;
    private readonly Refuter refuter;

    public WalkExaminer(HoldQuestion question, Rng rng)
    {
        this.question = question;
        network = question.Network;
        walks = new RecordedWalks(network, rng);
        refuter = new Refuter(question, walks, rng);
    }

    /// <summary>Whether propagation shows that every attractor of a trap space of the held network reaches the target.</summary>
    public bool IsSafe(Pattern trapSpace) =>
        question.Target.Contains(question.IsTemporary ? network.Percolate(network.TrapSpaceAround(trapSpace, question.Ignored)) : trapSpace);

    /// <summary>A state in or near an attractor.</summary>
    public NetworkState SettledState(Start start) => walks.Settle(start.Attractors.Values, start.Held).End;

    /// <summary>The ways in which one short walk from a state of the source shows the set to fail, if any.</summary>
    public List<Counterexample> Refute(Start start, NetworkState state)
    {
        Walk walk = walks.Settle(state, start.Held);
        return IsSafe(walk.TrapSpace) ? [] : Counterexamples(walk, start);
    }

    /// <summary>A subspace around a state that meets no failing attractor, or ways in which the state can fail, or neither.</summary>
    public (Pattern? Safe, List<Counterexample> Counterexamples) Examine(Start start, NetworkState state)
    {
        Walk walk = walks.Settle(state, start.Held);
        for (int tries = 0; ; tries++)
        {
            if (IsSafe(walk.TrapSpace)) return (walk.Keeping(network, ReasonForSafety(walk.TrapSpace)).Regress(walk.Path).Cube, []);
            List<Counterexample> found = Counterexamples(walk, start);
            if (found.Count > 0) return (null, found);
            if (Implicant.TransientBefore(network, walk.Path, walk.End, walk.TrapSpace, walk.Held) is { } transient) return (transient, []);
            if (tries == FurtherRounds.Length || walk.TrapSpace.IsState) return (null, []);
            walk = walks.Extend(walk, FurtherRounds[tries]);
        }
    }

    /// <summary>The steady genes of a safe trap space that make it so.</summary>
    private int[] ReasonForSafety(Pattern trapSpace)
    {
        if (!question.IsTemporary) return question.Markers;
        Pattern released = network.TrapSpaceAround(trapSpace, question.Ignored);
        var order = new List<int>();
        Pattern ends = network.Percolate(released, order);
        return new Implicant(network, ends.Values, question.Markers).Unpercolate(ends, order).Close(released, question.Ignored).CubeGenes;
    }

    private List<Counterexample> Counterexamples(Walk walk, Start start) => refuter.FlawsOf(walk).ConvertAll(flaw =>
    {
        bool isInstant = question.Kind == PerturbationKind.Instant;
        Implicant reason = walk.Keeping(network, flaw.Steady);
        if (isInstant) reason.KeepFeedback();

        // Where the hold may begin in the failing attractor itself, the way there does not matter.
        if (!start.IsAllReached) reason.Regress(walk.Path);

        // An instant change can only spoil the start.
        Pattern atStart = reason.Cube;
        if (isInstant) return new Counterexample(atStart.Values, network.AllGenes.Without(atStart.Free).Without(atStart.Values));
        NetworkState varying = NetworkState.Zero(network.Size).Flip(flaw.Varying);
        return new Counterexample(reason.UsedOn.Or(varying), reason.UsedOff.Or(varying));
    });
}
