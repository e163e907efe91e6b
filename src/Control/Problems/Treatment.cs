using PbnStac.Dynamics;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>A step as a lab does it, whatever state the cell is in: these genes are given these values.</summary>
internal sealed record Treatment(PerturbationKind Kind, Pattern Values)
{
    /// <summary>The states of a pattern at the moment at which the step begins.</summary>
    public Pattern AppliedTo(Pattern states) => new(states.Values.And(Values.Free).Or(Values.Values), states.Free.And(Values.Free));

    /// <summary>What is held for good after this step, given what was before.</summary>
    public Pattern? HeldAfter(Pattern? before) => Kind != PerturbationKind.Permanent ? before : before is null ? Values : AppliedTo(before);
}

/// <summary>Where cells are when a step begins.</summary>
/// <param name="States">Without an attractor, each of these is equally likely: one state, or any.</param>
/// <param name="Attractor">The attractor in which the cells are at an arbitrary moment, if that is how they begin.</param>
internal sealed record Origin(Pattern States, Attractor? Attractor = null)
{
    public static Origin Of(Attractor attractor) => new(attractor.Pattern, attractor);

    /// <summary>Where a step begins that may wait for one state of the attractor.</summary>
    public static Origin Of(Attractor attractor, NetworkState? moment) => moment is null ? Of(attractor) : new(Pattern.Of(moment));
}
