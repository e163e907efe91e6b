using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Dynamics.Symbolic;

/// <summary>Says exactly where a cell can end, whatever the order of updates and the choice of rules.</summary>
internal static class Reachability
{
    /// <summary>The attractors that a state can reach, or null where that is undecided or they are more than <paramref name="most"/>.</summary>
    public static List<Attractor>? AttractorsFrom(AttractorChecker checker, NetworkState state, Budget budget, int most) =>
        AttractorsFrom(checker, Pattern.Of(state), space => space.Of(state), budget, most);

    /// <summary>The same from every state of an attractor, with some genes flipped.</summary>
    public static List<Attractor>? AttractorsFrom(AttractorChecker checker, Attractor source, int[] flips, Budget budget, int most)
    {
        if (!source.IsProved) return null;
        var around = new Pattern(source.Pattern.Values.Flip(flips), source.Pattern.Free);
        return AttractorsFrom(checker, around, space => space.Flip(space.Of(source), flips), budget, most);
    }

    private static List<Attractor>? AttractorsFrom(
        AttractorChecker checker, Pattern around, Func<StateSpace, SymbolicSet> starts, Budget budget, int most)
    {
        CompiledNetwork network = checker.Network;
        Pattern trapSpace = network.TrapSpaceAround(around);
        if (network.Percolate(trapSpace) is { IsState: true } only) return [Attractor.FixedPoint(only.Values)];
        List<Attractor> Enumerate(StateSpace space) => [.. space.AttractorsFrom(starts(space), checker).TakeWhile((_, index) => index <= most)];
        return StateSpace.TryAnswer(network, trapSpace, budget, Enumerate, out var reached) && reached.Count <= most ? reached : null;
    }
}
