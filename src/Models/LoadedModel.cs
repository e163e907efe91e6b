using System.Collections.Immutable;

namespace PbnStac.Models;

/// <summary>What a model file held.</summary>
/// <param name="Network">The genes and their rules.</param>
/// <param name="Format">The name of the file's format, for people.</param>
/// <param name="Warnings">What was dropped or looks like a slip, each a full sentence that names the file.</param>
/// <param name="InitialStates">The states that the file says the cell starts in, or null when it does not say.</param>
public sealed record LoadedModel(BooleanNetwork Network, string Format, ImmutableArray<string> Warnings, Pattern? InitialStates = null)
{
    /// <summary>The lasting perturbations to which the file gives names.</summary>
    public ImmutableArray<Mutant> Mutants { get; init; } = [];
}
