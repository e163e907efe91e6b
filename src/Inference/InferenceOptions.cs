namespace PbnStac.Inference;

/// <summary>How predictors are chosen and turned into rules.</summary>
public sealed record InferenceOptions
{
    /// <summary>The most predictors kept for a gene, at least 1. One, the default, gives a Boolean network; more give a probabilistic one.</summary>
    public int Rules { get; init; } = 1;

    /// <summary>Builds the network as the pbn-STAC paper's programs do, rather than from the predictors as they were fitted.</summary>
    /// <remarks>
    /// The intercept is multiplied by the gene's own value, and the gene turns on when the sum is at least 0.
    /// Of predictors with equal COD, the first in the order of the genes is kept, not the one with the least squared error.
    /// </remarks>
    public bool AsInPaper { get; init; }

    /// <summary>Names for the model's genes, by id, in place of those made from the table.</summary>
    public IReadOnlyDictionary<string, string> Names { get; init; } = new Dictionary<string, string>();

    /// <summary>How many genes are worked on at once, at least 1; by default one a core. The result does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;
}
