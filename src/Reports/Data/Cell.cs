using PbnStac.Control.Problems;

namespace PbnStac.Reports.Data;

/// <summary>An attractor that the report shows, or the states in which a question's cells begin.</summary>
/// <param name="Name">Its id, or a name that holds only in this report.</param>
/// <param name="Identity">Which attractor it is; only a pattern where that is all that is known.</param>
/// <param name="Selector">How to name it to <c>--from</c>.</param>
/// <param name="Known">What the problem lists about it, if it does.</param>
internal sealed record Cell(string Name, Goal Identity, string Selector, KnownAttractor? Known)
{
    /// <summary>Whether these are states to begin in, which need not be at rest.</summary>
    public bool IsStart { get; init; }

    public bool IsTarget { get; init; }

    public bool IsAvoided { get; init; }

    /// <summary>The genes whose * does not say that they oscillate: they may start at any value, or were left out as unable to matter.</summary>
    public int[] Open { get; init; } = [];

    public bool IsFixedPoint => !IsStart && Identity.Pattern.IsState;

    public bool Oscillates => Identity.Pattern.Free.CountOn() > Open.Length;

    public static Cell Of(KnownAttractor known, DecisionProcess mdp) => new(known.Id, known.Identity, known.Id, known)
    {
        IsTarget = mdp.Problem.Question?.Goal.IsMetBy(known.Identity) ?? false,
        IsAvoided = mdp.IsAvoided(known.Identity),
    };
}
