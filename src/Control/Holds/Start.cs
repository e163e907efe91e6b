using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>A source to which a set has just been applied.</summary>
internal sealed class Start
{
    public Start(HoldQuestion question, CellSource source, Pattern holds, Pattern held)
    {
        Source = source;
        Holds = holds;
        Held = held;
        Pattern states = source.States.With(held).With(holds);
        TrapSpace = question.Network.TrapSpaceAround(states, held);
        Attractors = question.Network.Percolate(TrapSpace);
        IsAllReached = source.Attractor is null && TrapSpace == states;
    }

    public CellSource Source { get; }

    /// <summary>The set.</summary>
    public Pattern Holds { get; }

    /// <summary>What does not change from now on.</summary>
    public Pattern Held { get; }

    /// <summary>The smallest trap space of the held network around the source's states.</summary>
    public Pattern TrapSpace { get; }

    /// <summary>A subspace of that which holds all its attractors.</summary>
    public Pattern Attractors { get; }

    /// <summary>Whether the source is the whole trap space, so that each of its attractors can be reached.</summary>
    public bool IsAllReached { get; }

    /// <summary>False for an estimated attractor, which may have fewer states than a proof has to try.</summary>
    public bool IsExact => Source.Attractor is not { IsProved: false };
}
