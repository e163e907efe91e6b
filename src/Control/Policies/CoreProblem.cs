using PbnStac.Control.Problems;
using PbnStac.Models;

namespace PbnStac.Control.Policies;

/// <summary>A model without the genes that only follow others. Its attractors are those of the whole model, one for one.</summary>
/// <remarks>A stored <see cref="PolicyNetwork"/> has inputs for exactly these genes, in this order, so the choice must not change.</remarks>
internal static class CoreProblem
{
    /// <summary>The core, with no question and no list of attractors.</summary>
    public static Problem Of(Problem whole)
    {
        // Every question with one attractor as its target keeps the same genes, so any will do.
        var anyState = whole.Network.Held.Values;
        var question = new Question([], HasAllSources: true, new Goal(Pattern.Of(anyState), anyState), []);
        Problem asked = whole with { Attractors = [], Question = question, UsesPseudoAttractors = false };
        return (Reduction.Of(asked)?.Reduced ?? asked) with { Question = null };
    }
}
