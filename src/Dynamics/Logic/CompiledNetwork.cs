using System.Runtime.CompilerServices;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Dynamics.Logic;

/// <param name="Exact">The decision diagram where there is one.</param>
/// <param name="Smallest">The form with the fewest gates.</param>
/// <param name="Probability">The chance that an update uses this rule.</param>
internal sealed record CompiledRule(Circuit Exact, Circuit Smallest, double Probability);

/// <summary>A network prepared for computation. Shared by all threads.</summary>
internal sealed class CompiledNetwork
{
    private static readonly ConditionalWeakTable<BooleanNetwork, CompiledNetwork> Compiled = [];

    private readonly Lazy<FlipTables> tables;
    private readonly Lazy<LaneProgram> laneProgram;
    private readonly Lazy<NegativeFeedback> negativeFeedback;

    private CompiledNetwork(BooleanNetwork source)
    {
        Source = source;
        Rules = [.. source.Genes.Select((gene, g) => gene.Rules.IsEmpty
            ? [Compile(new Rule(new Expression([g]), 1))]
            : gene.Rules.Select(Compile).ToArray())];
        Parents = [.. Rules.Select(rules => rules.SelectMany(rule => rule.Exact.Parents).Distinct().ToArray())];
        var children = Parents.SelectMany((parents, g) => parents.Select(parent => (parent, g))).ToLookup(edge => edge.parent, edge => edge.g);
        Children = [.. Enumerable.Range(0, Size).Select(g => children[g].ToArray())];
        Inputs = NetworkState.Create(Size, g => Rules[g].All(rule => rule.Exact.IsCopyOf(g)));
        tables = new(() => new FlipTables(this));
        laneProgram = new(() => new LaneProgram(this));
        negativeFeedback = new(() => new NegativeFeedback(this));
        AllGenes = Pattern.Any(Size).Free;
        SymbolicAttractors = new SymbolicAttractors(this);
    }

    public BooleanNetwork Source { get; }

    public int Size => Source.Size;

    public int WordCount => NetworkState.WordCount(Size);

    /// <summary>At least one a gene: an input has itself as its rule.</summary>
    public CompiledRule[][] Rules { get; }

    public int[][] Parents { get; }

    public int[][] Children { get; }

    /// <summary>On for each gene that never changes by itself.</summary>
    public NetworkState Inputs { get; }

    public FlipTables Tables => tables.Value;

    public LaneProgram LaneProgram => laneProgram.Value;

    public NegativeFeedback NegativeFeedback => negativeFeedback.Value;

    /// <summary>On for each gene.</summary>
    public NetworkState AllGenes { get; }

    /// <summary>The large oscillations that any thread has proved, or failed to.</summary>
    public SymbolicAttractors SymbolicAttractors { get; }

    /// <summary>Set them before the network is first used.</summary>
    public Thresholds Thresholds { get; set; } = new();

    public static CompiledNetwork Of(BooleanNetwork network) => Compiled.GetValue(network, source => new CompiledNetwork(source));

    /// <summary>The chance that the gene changes, given that it is the one updated.</summary>
    public double FlipChance(int gene, ReadOnlySpan<ulong> state)
    {
        double chance = 0;
        foreach (CompiledRule rule in Rules[gene])
            if (rule.Exact.Evaluate(state) != Bits.Get(state, gene)) chance += rule.Probability;
        return chance;
    }

    /// <summary>Whether a held gene may change somewhere in a subspace.</summary>
    public bool CanLeave(int gene, ReadOnlySpan<ulong> values, ReadOnlySpan<ulong> free)
    {
        byte stays = Bits.Get(values, gene) ? Circuit.CanBeOn : Circuit.CanBeOff;
        foreach (CompiledRule rule in Rules[gene])
            if (rule.Exact.Possible(values, free) != stays) return true;
        return false;
    }

    /// <summary>The smallest trap space around a subspace: no trajectory that starts there leaves it.</summary>
    /// <param name="start">The subspace.</param>
    /// <param name="held">Genes that do not change; null for none.</param>
    public Pattern TrapSpaceAround(Pattern start, Pattern? held = null)
    {
        ulong[] free = [.. start.Free.Words];
        var unsure = new Stack<int>(AllGenes.Without(start.Free).GenesOn());
        while (unsure.TryPop(out int gene))
        {
            if (Bits.Get(free, gene) || held?[gene] is not null || !CanLeave(gene, start.Values.Words, free)) continue;
            Bits.Flip(free, gene);
            foreach (int child in Children[gene]) unsure.Push(child);
        }
        return new(start.Values, new NetworkState(Size, free));
    }

    /// <summary>Propagates constants: holds each free gene whose rules all give one value. No attractor of the subspace is lost.</summary>
    /// <param name="space">A subspace whose own values are taken to last.</param>
    /// <param name="order">Gets the genes in the order in which they become constant.</param>
    public Pattern Percolate(Pattern space, List<int>? order = null)
    {
        ulong[] values = [.. space.Values.Words];
        ulong[] free = [.. space.Free.Words];
        var unsure = new Queue<int>(space.Free.GenesOn());
        while (unsure.TryDequeue(out int gene))
        {
            if (!Bits.Get(free, gene)) continue;
            int possible = 0;
            foreach (CompiledRule rule in Rules[gene]) possible |= rule.Exact.Possible(values, free);
            if (possible == Circuit.CanBeEither) continue;
            Bits.Flip(free, gene);
            if (possible == Circuit.CanBeOn) Bits.Flip(values, gene);
            order?.Add(gene);
            foreach (int child in Children[gene]) unsure.Enqueue(child);
        }
        return new(new NetworkState(Size, values), new NetworkState(Size, free));
    }

    /// <summary>The given genes and all that regulate them, directly or not.</summary>
    public NetworkState Upstream(IEnumerable<int> genes)
    {
        var reached = new bool[Size];
        var open = new Stack<int>(genes);
        while (open.TryPop(out int gene))
        {
            if (reached[gene]) continue;
            reached[gene] = true;
            foreach (int parent in Parents[gene]) open.Push(parent);
        }
        return NetworkState.Create(Size, g => reached[g]);
    }

    private static CompiledRule Compile(Rule rule)
    {
        var written = Circuit.FromExpression(rule.Function);
        Circuit exact = RuleDiagram.Build(rule.Function) ?? written;
        return new(exact, exact.Gates.Length <= written.Gates.Length ? exact : written, rule.Probability);
    }
}
