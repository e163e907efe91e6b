using System.Collections.Immutable;
using PbnStac.Models.Naming;

namespace PbnStac.Models;

/// <summary>An asynchronous Boolean network, possibly probabilistic, or a multi-valued network that is run as one.</summary>
/// <remarks>In one step a uniformly chosen gene takes the value of one of its rules, chosen by probability.</remarks>
public sealed class BooleanNetwork
{
    private readonly Component[] componentOf;
    private readonly Lazy<NameIndex> names;

    internal BooleanNetwork(ImmutableArray<Gene> genes, Pattern? held = null, IEnumerable<NamedState>? namedStates = null)
    {
        Genes = genes;
        Held = held ?? Pattern.Any(genes.Length);
        NamedStates = [.. namedStates ?? []];
        Components = Levels.Group(genes);
        MultiValued = [.. Components.Where(component => component.MaxLevel > 1)];
        componentOf = [.. Components.SelectMany(component => Enumerable.Repeat(component, component.MaxLevel))];
        names = new(() => new NameIndex(Components));
    }

    /// <summary>The Boolean genes, in the order that states and patterns use. A multi-valued gene has one for each level above 0.</summary>
    public ImmutableArray<Gene> Genes { get; }

    /// <summary>The genes as the model's author wrote them, in the order that <see cref="Format(NetworkState)"/> uses.</summary>
    public ImmutableArray<Component> Components { get; }

    /// <summary>The genes that <see cref="Hold"/> has fixed. No state has them at another value, and they cannot be flipped.</summary>
    public Pattern Held { get; }

    /// <summary>The initial states to which the model's file gives names.</summary>
    public ImmutableArray<NamedState> NamedStates { get; }

    /// <summary>Whether some gene has more than one rule.</summary>
    public bool IsProbabilistic => Genes.Any(gene => gene.Rules.Length > 1);

    /// <summary>Whether some component has levels above 1.</summary>
    public bool IsMultiValued => MultiValued.Length > 0;

    /// <summary>The genes that keep their value, having no rule or only themselves as their rule. Each component is listed once.</summary>
    public IEnumerable<GeneId> Inputs => ComponentsOf(Enumerable.Range(0, Size).Where(IsInput)).Select(input => new GeneId(input.First));

    /// <summary>The number of Boolean genes. People are told the number of <see cref="Components"/>.</summary>
    internal int Size => Genes.Length;

    /// <summary>The components with levels above 1.</summary>
    internal ImmutableArray<Component> MultiValued { get; }

    internal NameIndex Names => names.Value;

    /// <summary>The gene with this id or name, in any letter case where that leaves no doubt. Of a multi-valued gene, its "at least 1".</summary>
    /// <exception cref="InputException">There is none, or there are several; the message suggests the nearest name, or lists them.</exception>
    public GeneId Find(string name) => new(Names.Find(name).First);

    /// <summary>The component that a gene stands for.</summary>
    public Component ComponentOf(GeneId gene) =>
        (uint)gene.Index < (uint)Size ? componentOf[gene.Index] : throw new ArgumentOutOfRangeException(nameof(gene));

    /// <summary>A copy in which the genes that <paramref name="values"/> holds keep those values for good: a condition or a mutant.</summary>
    /// <exception cref="InputException">A gene is already held at the other value.</exception>
    public BooleanNetwork Hold(Pattern values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Size);
        Pattern held = (Held.Intersect(values) is { } both ? this.Tighten(both) : null)
            ?? throw new InputException($"A gene cannot be held {(IsMultiValued ? "at two levels" : "both on and off")}.");
        ImmutableArray<Gene> genes =
            [.. Genes.Select((gene, g) => held[g] is bool value ? gene with { Rules = [new Rule(Expression.Constant(value), 1)] } : gene)];
        return new(genes, held, NamedStates);
    }

    /// <summary>One digit a component: its level.</summary>
    public string Format(NetworkState state) => StateText.Format(Pattern.Of(state), this);

    /// <summary>One character a component: its level, or * where the pattern allows several.</summary>
    public string Format(Pattern pattern) => StateText.Format(pattern, this);

    /// <summary>Reads what <see cref="Format(Pattern)"/> writes, or markers such as <c>GATA1=1,p53&gt;=1</c>.</summary>
    /// <exception cref="InputException">The text is neither, or does not fit the model.</exception>
    public Pattern ParsePattern(string text) => Markers.AreIn(text) ? Markers.Parse(text, this) : StateText.Parse(text.Trim(), this);

    internal Component ComponentOf(int gene) => componentOf[gene];

    /// <summary>The components behind some genes, each once, in the order given.</summary>
    internal IEnumerable<Component> ComponentsOf(IEnumerable<int> genes) => genes.Select(ComponentOf).Distinct();

    /// <summary>What people are shown.</summary>
    internal string NameOf(int gene) => componentOf[gene].Name;

    /// <summary>What JSON holds.</summary>
    internal string IdOf(int gene) => componentOf[gene].Id;

    /// <summary>The initial state with this name, in any letter case where that leaves no doubt; null if there is none.</summary>
    internal NamedState? FindState(string name) => NamedThings.Find(NamedStates, state => state.Name, name);

    /// <summary>Whether the text is the id or name of one gene or more.</summary>
    internal bool Has(string name) => Names.Matches(name).Count > 0;

    internal bool IsInput(int gene) =>
        Genes[gene].Rules.All(rule => Levels.TargetOf(rule.Function, gene, componentOf[gene]).Code is [int only] && only == gene);
}
