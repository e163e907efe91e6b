using System.Collections.Immutable;
using PbnStac.Models;

namespace PbnStac.Inference;

/// <summary>The evidence for one rule.</summary>
/// <param name="Parents">The ids of the genes it was fitted to; none for a gene that is constant or that nothing explains.</param>
/// <param name="Cod">1 - errors / (errors of the best constant), on the samples it was chosen by and fitted to.</param>
/// <param name="CrossValidatedCod">
/// The same on held-out samples, with the choice of parents made afresh for each fold. It judges taking the predictor of this rank,
/// not these parents, and is negative where that does worse than a constant. Null for a rule without parents.
/// </param>
/// <param name="Probability">The chance that an update uses this rule.</param>
public sealed record InferredRule(ImmutableArray<string> Parents, double Cod, double? CrossValidatedCod, double Probability);

/// <summary>A gene of an inferred network.</summary>
/// <param name="Id">As the table has it.</param>
/// <param name="Name">As the model has it: unique, and valid in BoolNet text.</param>
/// <param name="Rules">At least one, best first, in the order of the model's rules.</param>
public sealed record InferredGene(string Id, string Name, ImmutableArray<InferredRule> Rules);

/// <summary>A network inferred from expression data, with the evidence for its rules.</summary>
/// <param name="Network">The model.</param>
/// <param name="Genes">In the network's order.</param>
/// <param name="ChanceCod">
/// An estimate of the best COD that the search finds for a gene by luck: the mean over genes whose samples were shuffled.
/// </param>
/// <param name="Warnings">Reasons to doubt the model, each a full sentence; those from reading the table come first.</param>
public sealed record InferredNetwork(BooleanNetwork Network, ImmutableArray<InferredGene> Genes, double ChanceCod, ImmutableArray<string> Warnings)
{
    /// <summary>The network as <see cref="ModelFile.Save"/> takes it.</summary>
    public LoadedModel Model => new(Network, "expression data", Warnings);
}
