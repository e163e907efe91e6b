using System.Numerics;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>Proves a list of attractors complete, by showing that every state can reach one of them. One bit a state.</summary>
internal sealed class ExhaustiveProof
{
    // Within a word, the states in which each of the first six genes is on.
    private static readonly ulong[] OnInWord =
        [0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0, 0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000];

    private readonly Pattern space;
    private readonly int[] genes;
    private readonly ulong[][] canChange;
    private readonly ulong[] reaches;

    /// <param name="network">The network.</param>
    /// <param name="trapSpace">The states to account for; memory doubles with each free gene.</param>
    public ExhaustiveProof(CompiledNetwork network, Pattern trapSpace)
    {
        (space, genes) = (trapSpace, trapSpace.Free.GenesOn());
        reaches = new ulong[1 << Math.Max(0, genes.Length - 6)];
        if (genes.Length < 6) reaches[0] = ~0UL << (1 << genes.Length);
        canChange = [.. genes.Select(gene => WhereChanges(network, gene))];
    }

    public void Accept(Attractor attractor)
    {
        int state = genes.Select((gene, i) => attractor.Witness[gene] ? 1 << i : 0).Sum();
        reaches[state >> 6] |= 1UL << state;
    }

    /// <summary>A spread of states that reach no accepted attractor; none when the list is complete.</summary>
    public List<NetworkState> Unexplained(int most)
    {
        while (AddPredecessors()) { }
        int[] open = [.. Enumerable.Range(0, reaches.Length).Where(w => reaches[w] != ~0UL)];
        int stride = open.Length / most + 1;
        return [.. open.Where((_, i) => i % stride == 0).Select(FirstUnexplainedIn)];
    }

    private NetworkState FirstUnexplainedIn(int word)
    {
        int state = word * 64 + BitOperations.TrailingZeroCount(~reaches[word]);
        return space.Values.Flip([.. genes.Where((_, i) => (state >> i & 1) != 0)]);
    }

    private bool AddPredecessors()
    {
        ulong grown = 0;
        for (int i = 0; i < genes.Length; i++)
        {
            ulong[] changes = canChange[i];
            for (int w = 0; w < reaches.Length; w++)
            {
                ulong after = i >= 6
                    ? reaches[w ^ (1 << (i - 6))]
                    : ((reaches[w] & OnInWord[i]) >> (1 << i)) | ((reaches[w] & ~OnInWord[i]) << (1 << i));
                ulong added = changes[w] & after & ~reaches[w];
                reaches[w] |= added;
                grown |= added;
            }
        }
        return grown != 0;
    }

    private ulong[] WhereChanges(CompiledNetwork network, int gene)
    {
        var changes = new ulong[reaches.Length];
        int own = Array.BinarySearch(genes, gene);
        foreach (Circuit circuit in network.Rules[gene].Select(rule => rule.Smallest))
        {
            var nodes = new ulong[circuit.NodeCount];
            nodes[Circuit.True] = ~0UL;
            int[] places = [.. circuit.Parents.Select(parent => Array.BinarySearch(genes, parent))];
            for (int w = 0; w < changes.Length; w++)
            {
                int next = Circuit.FirstParent;
                for (int p = 0; p < places.Length; p++)
                    nodes[next++] = places[p] >= 0 ? On(places[p], w) : space.Values[circuit.Parents[p]] ? ~0UL : 0;
                foreach (Gate gate in circuit.Gates) nodes[next++] = (nodes[gate.If] & nodes[gate.Then]) | (~nodes[gate.If] & nodes[gate.Else]);
                changes[w] |= nodes[circuit.Output] ^ On(own, w);
            }
        }
        return changes;
    }

    private static ulong On(int place, int word) => place < 6 ? OnInWord[place] : 0 - (ulong)(word >> (place - 6) & 1);
}
