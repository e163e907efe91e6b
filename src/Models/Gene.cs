using System.Collections.Immutable;

namespace PbnStac.Models;

/// <summary>One way to update a gene.</summary>
/// <param name="Function">The gene's next value.</param>
/// <param name="Probability">The chance that an update uses this rule: above 0, and totalling 1 over the gene's rules.</param>
public sealed record Rule(Expression Function, double Probability);

/// <summary>A Boolean node of the network: a whole <see cref="Component"/>, or one level of a multi-valued one.</summary>
/// <param name="Name">Unique in the network and case-sensitive.</param>
/// <param name="Rules">One in a Boolean network, possibly several in a probabilistic one, none for a gene that keeps its value.</param>
/// <param name="Label">A display name from the model file, which may repeat and hold any character.</param>
public sealed record Gene(string Name, ImmutableArray<Rule> Rules, string? Label = null)
{
    /// <summary>It is on when its component has at least this level. Above 1, it belongs to the same component as the gene before it.</summary>
    public int Level { get; init; } = 1;
}
