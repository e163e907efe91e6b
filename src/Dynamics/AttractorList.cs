using System.Collections.Immutable;

namespace PbnStac.Dynamics;

/// <summary>An attractor with its place in a list.</summary>
/// <param name="Id">A1, A2, ...: the same for the same model and options.</param>
/// <param name="Attractor">The attractor.</param>
/// <param name="Basin">The estimated share of random starts that end in it.</param>
public sealed record ListedAttractor(string Id, Attractor Attractor, double Basin);

/// <summary>The cell types of a network.</summary>
/// <param name="Attractors">Fixed points first, then oscillations, each in the order of their states.</param>
/// <param name="HasAllFixedPoints">The solver proved that there is no other fixed point.</param>
/// <param name="IsComplete">There is proved to be no other attractor of any kind.</param>
/// <param name="IsCutShort">There are more attractors than the list may hold, or time ran out.</param>
/// <param name="Starts">The random starts behind the basins.</param>
public sealed record AttractorList(ImmutableArray<ListedAttractor> Attractors, bool HasAllFixedPoints, bool IsComplete, bool IsCutShort, long Starts)
{
    internal static string IdAt(int index) => $"A{index + 1}";
}
