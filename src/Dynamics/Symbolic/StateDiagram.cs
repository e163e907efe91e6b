using System.Numerics;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Dynamics.Symbolic;

/// <summary>A finished set of values of some genes, as a decision diagram of its own. Immutable, and shared by all threads.</summary>
internal sealed class StateDiagram
{
    private readonly Node[] nodes;
    private readonly Lazy<double[]> logShares;

    /// <param name="genes">The gene of each level.</param>
    /// <param name="nodes">False, true, and then each node after its halves.</param>
    /// <param name="root">The set's node.</param>
    private StateDiagram(int[] genes, Node[] nodes, int root)
    {
        Genes = genes;
        Root = root;
        this.nodes = nodes;
        logShares = new(LogShares);
    }

    /// <summary>The genes that it speaks of, in the order in which they are tested.</summary>
    public int[] Genes { get; }

    public int Root { get; }

    public ReadOnlySpan<Node> Nodes => nodes;

    public bool IsEverything => Root == Bdd.True;

    /// <summary>Copies a set out of its store.</summary>
    public static StateDiagram Of(Bdd bdd, int set, int[] genes)
    {
        List<Node> nodes = Terminals(genes);
        var copies = new Dictionary<int, int> { [Bdd.False] = Bdd.False, [Bdd.True] = Bdd.True };
        int root = Copy(set);
        return new(genes, [.. nodes], root);

        int Copy(int node)
        {
            if (copies.TryGetValue(node, out int known)) return known;
            int level = bdd.LevelOf(node);
            (int low, int high) = bdd.Split(node, level);
            nodes.Add(new Node(level, genes[level], Copy(low), Copy(high)));
            return copies[node] = nodes.Count - 1;
        }
    }

    /// <summary>The values that some genes have in listed states.</summary>
    public static StateDiagram Of(StateSet states, int[] genes)
    {
        List<Node> nodes = Terminals(genes);
        var unique = new Dictionary<Node, int>();
        int root = Build([.. Enumerable.Range(0, states.Count)], 0);
        return new(genes, [.. nodes], root);

        int Build(int[] members, int level)
        {
            if (members.Length == 0 || level == genes.Length) return members.Length == 0 ? Bdd.False : Bdd.True;
            int low = Build(Array.FindAll(members, member => !Bits.Get(states[member], genes[level])), level + 1);
            int high = Build(Array.FindAll(members, member => Bits.Get(states[member], genes[level])), level + 1);
            if (low == high) return low;
            var node = new Node(level, genes[level], low, high);
            if (unique.TryAdd(node, nodes.Count)) nodes.Add(node);
            return unique[node];
        }
    }

    /// <summary>Whether the state's values of <see cref="Genes"/> are in the set.</summary>
    public bool Contains(ReadOnlySpan<ulong> state)
    {
        int node = Root;
        while (node > Bdd.True) node = Bits.Get(state, nodes[node].Gene) ? nodes[node].High : nodes[node].Low;
        return node == Bdd.True;
    }

    /// <summary>Whether some member has the values that the pattern holds.</summary>
    public bool Intersects(Pattern pattern)
    {
        var seen = new HashSet<int>();
        var open = new Stack<int>([Root]);
        while (open.TryPop(out int node))
        {
            if (node == Bdd.True) return true;
            if (node == Bdd.False || !seen.Add(node)) continue;
            if (pattern[nodes[node].Gene] != false) open.Push(nodes[node].High);
            if (pattern[nodes[node].Gene] != true) open.Push(nodes[node].Low);
        }
        return false;
    }

    /// <summary>A subspace without any member, widened by as many of some genes as can be; null if it has a member.</summary>
    public Pattern? DisjointAround(Pattern subspace, int[] genes)
    {
        if (Intersects(subspace)) return null;
        foreach (int gene in genes)
        {
            var wider = new Pattern(subspace.Values, subspace.Free.Flip(gene));
            if (!Intersects(wider)) subspace = wider;
        }
        return subspace;
    }

    public BigInteger Count()
    {
        var counts = new BigInteger[nodes.Length];
        counts[Bdd.True] = 1;
        BigInteger Below(int level, int node) => counts[node] << (nodes[node].Level - level - 1);
        for (int node = 2; node < nodes.Length; node++)
            counts[node] = Below(nodes[node].Level, nodes[node].Low) + Below(nodes[node].Level, nodes[node].High);
        return Below(-1, Root);
    }

    /// <summary>Gives <see cref="Genes"/> the values of a uniformly random member.</summary>
    public void Draw(Rng rng, Span<ulong> state)
    {
        double[] shares = logShares.Value;
        int node = Root;
        for (int level = 0; level < Genes.Length; level++)
        {
            bool isTested = nodes[node].Level == level;
            double chanceOn = isTested ? 1 / (1 + double.Exp2(shares[nodes[node].Low] - shares[nodes[node].High])) : 0.5;
            bool on = rng.Unit() < chanceOn;
            if (isTested) node = on ? nodes[node].High : nodes[node].Low;
            if (Bits.Get(state, Genes[level]) != on) Bits.Flip(state, Genes[level]);
        }
    }

    private static List<Node> Terminals(int[] genes) => [new(genes.Length, -1, Bdd.False, Bdd.False), new(genes.Length, -1, Bdd.True, Bdd.True)];

    // The share of all states that each node holds, as a logarithm: one state of 2,000 genes is too small a share for a double.
    private double[] LogShares()
    {
        var shares = new double[nodes.Length];
        shares[Bdd.False] = double.NegativeInfinity;
        for (int node = 2; node < nodes.Length; node++)
        {
            double larger = Math.Max(shares[nodes[node].Low], shares[nodes[node].High]);
            double smaller = Math.Min(shares[nodes[node].Low], shares[nodes[node].High]);
            shares[node] = larger + Math.Log2(1 + double.Exp2(smaller - larger)) - 1;
        }
        return shares;
    }

    internal readonly record struct Node(int Level, int Gene, int Low, int High);
}
