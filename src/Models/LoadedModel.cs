using System.Collections.Immutable;
using PbnStac.Models.Formats;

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

    internal MaBossExtras? MaBoss { get; init; }

    /// <summary>
    /// A MaBoSS model with the sizes of its rates, which are otherwise dropped: a PBN with the same attractors and long-run chances.
    /// </summary>
    /// <exception cref="InputException">The model is not one of MaBoSS, or no <c>.cfg</c> file gives the size of some rate.</exception>
    public LoadedModel WithRates() => MaBoss is null
        ? throw new InputException($"Only a MaBoSS model has rates, and this is {Format}.")
        : this with { Network = MaBoss.Rates.ApplyTo(Network), Warnings = Warnings.Remove(MaBoss.RatesWarning) };

    /// <summary>A MaBoSS model's initial states, with their probabilities; none for any other model.</summary>
    /// <exception cref="InputException">They are malformed.</exception>
    internal ImmutableArray<StartGroup> ReadStartGroups() => MaBoss?.Settings is { } settings ? settings.InitialStates.Read(Network, settings) : [];
}
