using System.Runtime.InteropServices;
using PbnStac.Models;

namespace PbnStac.Dynamics.Logic;

/// <summary>The free genes of a subspace, with the other genes' values put into their rules, which cuts many regulations.</summary>
internal sealed class ReducedNetwork
{
    public ReducedNetwork(CompiledNetwork whole, Pattern space)
    {
        Whole = whole;
        Space = space;
        Rules = new Circuit[whole.Size][];
        Parents = new int[whole.Size][];
        Children = new int[whole.Size][];
        Array.Fill(Rules, []);
        Array.Fill(Parents, []);
        Array.Fill(Children, []);

        int[] genes = space.Free.GenesOn();
        foreach (int gene in genes)
        {
            Rules[gene] = Array.ConvertAll(whole.Rules[gene], rule => rule.Exact.Restrict(space));
            Parents[gene] = Rules[gene] is [Circuit only] ? only.Parents : [.. Rules[gene].SelectMany(rule => rule.Parents).Distinct()];
        }
        foreach (int gene in genes) Children[gene] = Array.FindAll(whole.Children[gene], child => Parents[child].Contains(gene));
    }

    public CompiledNetwork Whole { get; }

    public Pattern Space { get; }

    /// <summary>By gene of the whole network, as are the others; empty for a gene that is not free.</summary>
    public Circuit[][] Rules { get; }

    public int[][] Parents { get; }

    public int[][] Children { get; }

    /// <summary>The subspace in which only these genes are free. The other free genes read 0.</summary>
    public Pattern SpaceOf(int[] genes) => new(Space.Values, NetworkState.Zero(Whole.Size).Flip(genes));

    /// <summary>The free genes among the given ones, and all that regulate them, directly or not; rising.</summary>
    public int[] Upstream(IEnumerable<int> genes) => Spread(genes.Where(gene => Space.Free[gene]), new bool[Whole.Size], Parents);

    /// <summary>The free genes in groups between which there is no regulation, each rising. An attractor is one attractor of each.</summary>
    public List<int[]> IndependentParts()
    {
        var seen = new bool[Whole.Size];
        var parts = new List<int[]>();
        foreach (int gene in Space.Free.GenesOn())
            if (!seen[gene]) parts.Add(Spread([gene], seen, Parents, Children));
        return parts;
    }

    /// <summary>Equal for the same genes with the same reduced rules, in any subspace of the network.</summary>
    public string SignatureOf(int[] genes)
    {
        var numbers = new List<int>();
        foreach (int gene in genes)
        {
            foreach (Circuit rule in Rules[gene])
            {
                numbers.AddRange([gene, rule.Output, rule.Parents.Length, rule.Gates.Length, .. rule.Parents]);
                foreach (Gate gate in rule.Gates) numbers.AddRange([gate.If, gate.Then, gate.Else]);
            }
        }
        return new(MemoryMarshal.Cast<int, char>(numbers.ToArray()));
    }

    private static int[] Spread(IEnumerable<int> roots, bool[] seen, params ReadOnlySpan<int[][]> edges)
    {
        var reached = new List<int>();
        var open = new Stack<int>(roots);
        while (open.TryPop(out int gene))
        {
            if (seen[gene]) continue;
            seen[gene] = true;
            reached.Add(gene);
            foreach (int[][] kind in edges)
                foreach (int other in kind[gene]) open.Push(other);
        }
        reached.Sort();
        return [.. reached];
    }
}
