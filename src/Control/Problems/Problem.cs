using PbnStac.Dynamics;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>Where the cell should end up.</summary>
/// <param name="Pattern">Values that must hold steadily.</param>
/// <param name="First">Singles out one attractor, whose whole pattern <paramref name="Pattern"/> then is; null for any that holds the values.</param>
internal sealed record Goal(Pattern Pattern, NetworkState? First = null)
{
    public static Goal Of(Attractor attractor) => new(attractor.Key.Pattern, attractor.Key.First);

    public bool IsMetBy(Attractor attractor) => IsMetBy(Of(attractor));

    /// <param name="attractor">A goal that singles out an attractor.</param>
    public bool IsMetBy(Goal attractor) => First is null ? Pattern.Contains(attractor.Pattern) : this == attractor;
}

/// <summary>What is stored and sent of a listed attractor; the rest follows from <paramref name="Witness"/>.</summary>
internal sealed record KnownAttractor(string Id, Goal Identity, NetworkState Witness, bool IsProved, int? Size, double Basin)
{
    public static KnownAttractor Of(ListedAttractor listed) =>
        new(listed.Id, Goal.Of(listed.Attractor), listed.Attractor.Witness, listed.Attractor.IsProved, listed.Attractor.Size, listed.Basin);
}

/// <summary>One target, from one or more sources.</summary>
/// <param name="Sources">A witness of each source attractor.</param>
/// <param name="HasAllSources">False when the sources are a sample of too many.</param>
/// <param name="Goal">The target.</param>
/// <param name="TargetExamples">The patterns of some attractors that meet the goal, for the search to steer by.</param>
internal sealed record Question(NetworkState[] Sources, bool HasAllSources, Goal Goal, Pattern[] TargetExamples)
{
    /// <summary>
    /// In place of <see cref="Sources"/>: the cells begin in a uniformly random one of these states, where they need not be at rest.
    /// </summary>
    public Pattern? Start { get; init; }
}

/// <summary>Everything that defines what is to be solved.</summary>
/// <param name="Network">The model, with its held genes.</param>
/// <param name="Limits">What a strategy may do.</param>
/// <param name="Attractors">The attractors that have ids; none when they are too many to list.</param>
/// <param name="HasAllFixedPoints">Whether <paramref name="Attractors"/> is proved to hold every fixed point.</param>
/// <param name="IsComplete">Whether it is proved to hold every attractor.</param>
/// <param name="Question">Null for every ordered pair of attractors.</param>
internal sealed record Problem(BooleanNetwork Network, Limits Limits, KnownAttractor[] Attractors,
    bool HasAllFixedPoints, bool IsComplete, Question? Question)
{
    /// <summary>
    /// True for the paper's problem, which training solves: a cell rests in the first pseudo-attractor state that it reaches. Otherwise it rests in
    /// a whole attractor, as a lab sees it, and a flip may wait for one of its states.
    /// </summary>
    public bool UsesPseudoAttractors { get; init; } = true;

    public Dictionary<Goal, string> Ids() => Attractors.DistinctBy(known => known.Identity).ToDictionary(known => known.Identity, known => known.Id);
}
