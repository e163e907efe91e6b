using System.Collections.Immutable;

namespace PbnStac.Models;

/// <summary>Genes whose first values are drawn together, as one of several choices.</summary>
/// <param name="Genes">Their positions.</param>
/// <param name="Choices">A value for each of them, in that order.</param>
/// <param name="Weights">One for each choice. They need not total 1.</param>
internal sealed record StartGroup(ImmutableArray<int> Genes, ImmutableArray<NetworkState> Choices, ImmutableArray<double> Weights)
{
    /// <summary>The group without the genes for which <paramref name="numberOf"/> is negative, and with the others renumbered.</summary>
    public StartGroup Renumbered(Func<int, int> numberOf)
    {
        int[] kept = [.. Enumerable.Range(0, Genes.Length).Where(place => numberOf(Genes[place]) >= 0)];
        return new(
            [.. kept.Select(place => numberOf(Genes[place]))],
            [.. Choices.Select(choice => NetworkState.Create(kept.Length, i => choice[kept[i]]))],
            Weights);
    }
}
