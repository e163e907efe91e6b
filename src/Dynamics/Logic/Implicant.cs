using PbnStac.Models;

namespace PbnStac.Dynamics.Logic;

/// <summary>The few values of a state that are the reason for what it does, so that one simulated run speaks for a whole subspace.</summary>
/// <remarks>It starts from the values wanted at the end of a run, and is carried back to the run's start.</remarks>
internal sealed class Implicant
{
    private readonly CompiledNetwork network;
    private readonly ulong[] values;
    private readonly ulong[] free;
    private readonly ulong[] usedOn;
    private readonly ulong[] usedOff;
    private readonly List<int> added = [];

    /// <param name="network">The network.</param>
    /// <param name="state">The end of the run.</param>
    /// <param name="genes">The genes whose values matter there.</param>
    public Implicant(CompiledNetwork network, NetworkState state, IEnumerable<int> genes)
    {
        this.network = network;
        values = [.. state.Words];
        free = [.. network.AllGenes.Words];
        usedOn = new ulong[values.Length];
        usedOff = new ulong[values.Length];
        foreach (int gene in genes) Need(gene);
    }

    /// <summary>The values that matter at the present point of the run.</summary>
    public Pattern Cube => new(Genes(values), Genes(free));

    public int[] CubeGenes => network.AllGenes.Without(Genes(free)).GenesOn();

    /// <summary>The genes that had to be on at some point of the run.</summary>
    public NetworkState UsedOn => Genes(usedOn);

    public NetworkState UsedOff => Genes(usedOff);

    /// <summary>A subspace around a run's start that meets no attractor, if the run has changed some gene for good; otherwise null.</summary>
    /// <param name="network">The network.</param>
    /// <param name="path">The genes that changed, in order.</param>
    /// <param name="end">The last state.</param>
    /// <param name="trapSpace">A trap space around that.</param>
    /// <param name="held">The genes that were held; null for none.</param>
    public static Pattern? TransientBefore(CompiledNetwork network, List<int> path, NetworkState end, Pattern trapSpace, Pattern? held)
    {
        NetworkState changed = NetworkState.Zero(end.Length).Flip([.. path]).Without(trapSpace.Free);
        if (path.FindIndex(gene => changed[gene]) is not (>= 0 and int first)) return null;
        return new Implicant(network, end, [path[first]]).Close(trapSpace, held).Regress(path).Cube.With(path[first], !end[path[first]]);
    }

    /// <summary>Adds the values that keep the present ones from changing, which makes the cube a trap space.</summary>
    /// <param name="trapSpace">A trap space around the state, with all the present values.</param>
    /// <param name="held">Genes that need no reason to stay; null for none.</param>
    public Implicant Close(Pattern trapSpace, Pattern? held)
    {
        added.Clear();
        added.AddRange(CubeGenes);
        for (int i = 0; i < added.Count; i++)
        {
            int gene = added[i];
            if (held?[gene] is not null) continue;
            foreach (CompiledRule rule in network.Rules[gene]) Justify(rule.Exact, Bits.Get(values, gene), trapSpace.Free.Words);
        }
        return this;
    }

    /// <summary>Drops from a trap space the values that merely follow from the others. Every state of the cube can still reach it.</summary>
    public Implicant KeepFeedback()
    {
        var open = new Stack<int>(CubeGenes);
        while (open.TryPop(out int gene))
        {
            if (Bits.Get(free, gene)) continue;
            Bits.Flip(free, gene);
            if (!CanLeave(gene) && !network.Children[gene].Any(child => !Bits.Get(free, child) && CanLeave(child)))
                foreach (int parent in network.Parents[gene]) open.Push(parent);
            else Bits.Flip(free, gene);
        }
        return this;
    }

    /// <summary>Goes back over the changes of a run. Every state of the new cube can reach the old one, by some of those changes.</summary>
    /// <param name="path">The genes that changed, in order.</param>
    public Implicant Regress(List<int> path)
    {
        for (int step = path.Count - 1; step >= 0; step--)
        {
            int gene = path[step];
            bool after = Bits.Get(values, gene);
            Bits.Flip(values, gene);
            if (Bits.Get(free, gene)) continue;
            Bits.Flip(free, gene);
            Justify(Array.Find(network.Rules[gene], rule => rule.Exact.Evaluate(values) == after)!.Exact, after, unknown: []);
        }
        return this;
    }

    /// <summary>Goes back over a propagation of constants, to the values that it started from.</summary>
    /// <param name="result">The subspace that it ended in, whose values the state has.</param>
    /// <param name="order">The genes in the order in which they became constant.</param>
    /// <param name="onStep">Gets each gene that matters, last first, with the regulators that decide it.</param>
    public Implicant Unpercolate(Pattern result, List<int> order, Action<int, int[]>? onStep = null)
    {
        ulong[] unknown = [.. result.Free.Words];
        for (int step = order.Count - 1; step >= 0; step--)
        {
            int gene = order[step];
            Bits.Flip(unknown, gene);
            if (Bits.Get(free, gene)) continue;
            Bits.Flip(free, gene);
            foreach (CompiledRule rule in network.Rules[gene]) Justify(rule.Exact, Bits.Get(values, gene), unknown);
            onStep?.Invoke(gene, Deciders(gene));
        }
        return this;
    }

    /// <summary>A minimal set of the cube's genes that makes a gene's rules constant.</summary>
    private int[] Deciders(int gene)
    {
        ulong[] others = [.. free];
        var deciders = new List<int>();
        foreach (int parent in network.Parents[gene].Where(parent => !Bits.Get(free, parent)))
        {
            Bits.Flip(others, parent);
            if (!network.CanLeave(gene, values, others)) continue;
            Bits.Flip(others, parent);
            deciders.Add(parent);
        }
        return [.. deciders];
    }

    private NetworkState Genes(ulong[] words) => new(network.Size, [.. words]);

    private bool CanLeave(int gene) => network.CanLeave(gene, values, free);

    private void Need(int gene)
    {
        if (!Bits.Get(free, gene)) return;
        Bits.Flip(free, gene);
        (Bits.Get(values, gene) ? usedOn : usedOff)[gene >> 6] |= 1UL << gene;
        added.Add(gene);
    }

    /// <summary>Adds a minimal set of regulators that makes the rule give the value: takes them all, and drops each that it can.</summary>
    private void Justify(Circuit rule, bool value, ReadOnlySpan<ulong> unknown)
    {
        byte wanted = value ? Circuit.CanBeOn : Circuit.CanBeOff;
        if (rule.Possible(values, free) == wanted) return;
        var tried = new List<int>();
        foreach (int parent in rule.Parents)
            if (Bits.Get(free, parent) && (unknown.IsEmpty || !Bits.Get(unknown, parent))) tried.Add(parent);
        foreach (int parent in tried) Bits.Flip(free, parent);
        foreach (int parent in tried)
        {
            Bits.Flip(free, parent);
            if (rule.Possible(values, free) != wanted) Need(parent);
        }
    }
}
