namespace PbnStac.Models;

/// <summary>A gene's zero-based position in one network; meaningless in any other.</summary>
/// <param name="Index">The position in <see cref="BooleanNetwork.Genes"/>.</param>
public readonly record struct GeneId(int Index);
