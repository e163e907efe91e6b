using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>The values that one way of missing the target relies on.</summary>
/// <remarks>
/// It was found under some holds. The same way is open under any other set that keeps those of them whose genes are named here,
/// and holds no gene against a value named here. A gene that is named both on and off has to move.
/// </remarks>
/// <param name="On">The genes that must be on at some time.</param>
/// <param name="Off">Those that must be off at some time.</param>
internal sealed record Counterexample(NetworkState On, NetworkState Off)
{
    public bool Names(int gene) => On[gene] || Off[gene];

    public bool IsBlockedBy(int gene, bool heldOn) => heldOn ? Off[gene] : On[gene];
}

internal enum Guarantee
{
    /// <summary>No order of updates and no choice of rules misses the target.</summary>
    Proved,

    /// <summary>No simulated run missed it, but the proof ran out of its budget.</summary>
    Estimated,

    /// <summary>A simulated run seemed to miss it, but that could not be proved.</summary>
    ProbablyFails,

    /// <summary>It is proved that the target can be missed.</summary>
    Fails,
}

/// <summary>What is known of a set of held genes.</summary>
/// <param name="Guarantee">Whether it is guaranteed.</param>
/// <param name="Counterexamples">Ways of failing that speak against other sets too; there may be none.</param>
internal sealed record Verdict(Guarantee Guarantee, List<Counterexample> Counterexamples)
{
    public Verdict(Guarantee guarantee) : this(guarantee, []) { }

    /// <summary>Proved or estimated.</summary>
    public bool Works => Guarantee <= Guarantee.Estimated;
}
