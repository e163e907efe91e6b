using PbnStac.Control.Problems;

namespace PbnStac.Control.Heuristics;

/// <summary>Guesses how far a state is from the goal. Only the order of the search depends on it; no reported figure does.</summary>
internal interface IHeuristic
{
    /// <summary>The cost still to pay, in the units of <see cref="DecisionProcess.CostOf"/>. A part of a step counts as that part.</summary>
    double Estimate(ReadOnlySpan<ulong> state);

    /// <summary>Small sets of flips that look useful in this state. The search tries their unions first.</summary>
    List<Intervention> HelpfulActions(ReadOnlySpan<ulong> state);
}
