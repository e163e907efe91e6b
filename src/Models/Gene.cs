using System.Collections.Immutable;

namespace PbnStac.Models;

/// <summary>One way to update a gene.</summary>
/// <param name="Function">The gene's next value.</param>
/// <param name="Probability">The chance that an update uses this rule: above 0, and totalling 1 over the gene's rules.</param>
public sealed record Rule(Expression Function, double Probability);

/// <summary>A node of the network.</summary>
/// <param name="Name">Unique in the network and case-sensitive.</param>
/// <param name="Rules">One in a Boolean network, possibly several in a probabilistic one, none for a gene that keeps its value.</param>
/// <param name="Label">A display name from the model file, which may repeat and hold any character.</param>
public sealed record Gene(string Name, ImmutableArray<Rule> Rules, string? Label = null);
