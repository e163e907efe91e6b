namespace PbnStac.Models;

/// <summary>An initial state, or a choice of inputs, to which a model's file gives a name.</summary>
/// <param name="Name">As the file has it.</param>
/// <param name="Pattern">The levels that it sets; other genes are free.</param>
public sealed record NamedState(string Name, Pattern Pattern);
