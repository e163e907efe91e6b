using PbnStac.Dynamics;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>Decides a guarantee by reachability on decision diagrams, within a budget. Not thread-safe.</summary>
internal sealed class SymbolicGuarantee(HoldQuestion question, CancellationToken stop)
{
    private readonly CompiledNetwork network = question.Network;

    // For trap spaces of the released network, the states that cannot miss the target; null where that was too costly.
    private readonly Dictionary<Pattern, StateDiagram?> strongBasins = [];
    private long spent;

    /// <summary>The states that the held cell can reach, or null past the budget.</summary>
    public StateDiagram? Reachable(Start start) =>
        TryAnswer(WhatMatters(start.TrapSpace), space => space.Freeze(space.Forward(StatesOf(start, space))));

    /// <summary>Whether the target cannot be missed, or null past the budget; and if it can, a held state from which it must be.</summary>
    public (bool? IsGuaranteed, NetworkState? Doomed) Decide(Start start)
    {
        Pattern trapSpace = start.IsAllReached ? start.Attractors : start.TrapSpace;
        StateDiagram? safe = question.IsTemporary ? StrongBasinAround(trapSpace) : null;
        if (question.IsTemporary && safe is null) return (null, null);

        (bool?, NetworkState?) Answer(StateSpace space)
        {
            SymbolicSet doomed = Doomed(space, safe is null ? space.Of(question.Target) : space.Within(safe));
            if (doomed.IsEmpty) return (true, null);
            if (start.IsAllReached) return (false, space.Draw(doomed, new Rng(0)));
            if ((StatesOf(start, space) & space.Backward(doomed)).IsEmpty) return (true, null);
            return (start.IsExact ? false : null, null);
        }
        return TryAnswer(WhatMatters(trapSpace), Answer);
    }

    private static SymbolicSet StatesOf(Start start, StateSpace space)
    {
        SymbolicSet before = start.Source.Attractor is { } attractor ? space.Of(attractor) : space.Of(start.Source.States) & space.WithoutGaps();
        return space.Assign(before, start.Holds);
    }

    /// <summary>The states that can reach no attractor that lies wholly in a set.</summary>
    private static SymbolicSet Doomed(StateSpace space, SymbolicSet wanted) => space.Everything - space.Backward(space.Trapped(wanted));

    private StateDiagram? StrongBasinAround(Pattern held)
    {
        Pattern released = network.TrapSpaceAround(held, question.Ignored);
        if (question.WrongIn(released).Length > 0) return TryAnswer(Pattern.Of(released.Values), space => space.Freeze(space.Nothing));
        foreach (var (around, basin) in strongBasins)
            if (basin is null ? released.Contains(around) : around.Contains(released)) return basin;
        return strongBasins[released] = TryAnswer(UpstreamOfMarkers(released),
            space => space.Freeze(space.Everything - space.Backward(Doomed(space, space.Of(question.Target)))));
    }

    // A gene that the holds cut off from the markers may matter again once they are released.
    private Pattern WhatMatters(Pattern heldTrapSpace) => question.IsTemporary ? heldTrapSpace : UpstreamOfMarkers(heldTrapSpace);

    private Pattern UpstreamOfMarkers(Pattern trapSpace)
    {
        var reduced = new ReducedNetwork(network, trapSpace);
        return reduced.SpaceOf(reduced.Upstream(network.Source.WithAllLevels(question.Markers)));
    }

    private T? TryAnswer<T>(Pattern space, Func<StateSpace, T> answer)
    {
        Thresholds limits = network.Thresholds;
        var budget = new Budget(spent < limits.StepsForAllHeldSets ? limits.StepsPerHeldSet : limits.StepsWhenSpent, stop);
        StateSpace.TryAnswer(network, space, budget, answer, out T? result);
        spent += budget.Spent;
        return result;
    }
}
