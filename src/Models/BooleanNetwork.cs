using System.Collections.Immutable;

namespace PbnStac.Models;

/// <summary>An asynchronous Boolean network, possibly probabilistic.</summary>
/// <remarks>In one step a uniformly chosen gene takes the value of one of its rules, chosen by probability.</remarks>
public sealed class BooleanNetwork
{
    private readonly Dictionary<string, int> indexOf;

    internal BooleanNetwork(ImmutableArray<Gene> genes, Pattern? held = null)
    {
        Genes = genes;
        Held = held ?? Pattern.Any(genes.Length);
        indexOf = genes.Index().ToDictionary(gene => gene.Item.Name, gene => gene.Index, StringComparer.Ordinal);
    }

    /// <summary>The genes, in the order that states and patterns use.</summary>
    public ImmutableArray<Gene> Genes { get; }

    /// <summary>The genes that <see cref="Hold"/> has fixed. No state has them at another value, and they cannot be flipped.</summary>
    public Pattern Held { get; }

    /// <summary>Whether some gene has more than one rule.</summary>
    public bool IsProbabilistic => Genes.Any(gene => gene.Rules.Length > 1);

    /// <summary>The genes that keep their value, having no rule or only themselves as their rule.</summary>
    public IEnumerable<GeneId> Inputs => Enumerable.Range(0, Genes.Length).Where(IsInput).Select(g => new GeneId(g));

    internal int Size => Genes.Length;

    /// <summary>The gene with exactly this name.</summary>
    /// <exception cref="InputException">There is none; the message suggests the nearest name.</exception>
    public GeneId Find(string name) => indexOf.TryGetValue(name, out int index)
        ? new GeneId(index)
        : throw new InputException($"The model has no gene '{name}'. The nearest name is '{Spelling.Nearest(name, indexOf.Keys)}'.");

    /// <summary>A copy in which the genes that <paramref name="values"/> holds keep those values for good: a condition or a mutant.</summary>
    /// <exception cref="InputException">A gene is already held at the other value.</exception>
    public BooleanNetwork Hold(Pattern values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Size);
        Pattern held = Held.Intersect(values) ?? throw new InputException("A gene cannot be held both on and off.");
        return new([.. Genes.Select((gene, g) => values[g] is bool value ? gene with { Rules = [new Rule(Expression.Constant(value), 1)] } : gene)],
            held);
    }

    internal bool Has(string name) => indexOf.ContainsKey(name);

    internal bool IsInput(int gene) => Genes[gene].Rules.All(rule => rule.Function.Code is [int only] && only == gene);
}
