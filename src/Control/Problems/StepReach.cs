using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>Proves where a treatment can end, whatever the moment, the order of updates and the choice of rules.</summary>
internal sealed class StepReach(AttractorChecker checker, Budget budget)
{
    // More ends let wider gambles be proved, and each costs a search of the diagram.
    private const int MostEnds = 256;

    private readonly CompiledNetwork network = checker.Network;

    /// <summary>A trap space that holds every end, found by propagation alone.</summary>
    public static Pattern Bound(CompiledNetwork network, Pattern from, Treatment treatment, Pattern? heldBefore = null)
    {
        Pattern? held = treatment.Kind == PerturbationKind.Temporary ? treatment.Values : treatment.HeldAfter(heldBefore);
        Pattern end = network.Percolate(network.TrapSpaceAround(treatment.AppliedTo(from), held));
        return treatment.Kind == PerturbationKind.Temporary ? network.Percolate(network.TrapSpaceAround(end)) : end;
    }

    /// <summary>Every attractor in which the cell can end; null where that is undecided within the budget.</summary>
    public List<Attractor>? Ends(Origin origin, Treatment treatment, Pattern? heldBefore = null)
    {
        if (Bound(network, origin.States, treatment, heldBefore) is { IsState: true } only) return [Attractor.FixedPoint(only.Values)];
        if (treatment.Kind != PerturbationKind.Temporary) return Settle(origin, treatment, treatment.HeldAfter(heldBefore));

        var release = new Treatment(PerturbationKind.Instant, Pattern.Any(network.Size));
        List<Attractor>? whileHeld = Settle(origin, treatment, treatment.Values);
        if (whileHeld is null) return null;
        List<Attractor> ends = [];
        foreach (Attractor attractor in whileHeld)
        {
            if (Settle(Origin.Of(attractor), release, held: null) is not { } released) return null;
            ends.AddRange(released);
        }
        return [.. ends.DistinctBy(end => end.Key)];
    }

    private List<Attractor>? Settle(Origin origin, Treatment treatment, Pattern? held)
    {
        if (origin.Attractor is { IsProved: false }) return null;
        Pattern trapSpace = network.TrapSpaceAround(treatment.AppliedTo(origin.States), held);
        if (network.Percolate(trapSpace) is { IsState: true } only) return [Attractor.FixedPoint(only.Values)];

        List<Attractor> Enumerate(StateSpace space)
        {
            SymbolicSet before = origin.Attractor is { } attractor ? space.Of(attractor) : space.Of(origin.States) & space.WithoutGaps();
            return [.. space.AttractorsFrom(space.Assign(before, treatment.Values), checker).Take(MostEnds + 1)];
        }

        return StateSpace.TryAnswer(network, trapSpace, budget, Enumerate, out var ends) && ends!.Count <= MostEnds ? ends : null;
    }
}
