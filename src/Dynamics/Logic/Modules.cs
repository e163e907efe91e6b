using PbnStac.Models;

namespace PbnStac.Dynamics.Logic;

/// <summary>Splits the regulations among some genes into strongly connected modules.</summary>
internal static class Modules
{
    /// <summary>The modules of the genes that are on in <paramref name="within"/>, each rising, regulators first.</summary>
    public static List<int[]> Of(CompiledNetwork network, NetworkState within) => Of(network.Parents, network.Children, within.GenesOn());

    /// <summary>The same for the regulations that are left in a subspace.</summary>
    public static List<int[]> Of(ReducedNetwork network, int[] genes) => Of(network.Parents, network.Children, genes);

    /// <summary>All genes, each after its regulators except where it closes a loop: the postorder of a depth-first search.</summary>
    public static List<int> RegulatorsFirst(CompiledNetwork network)
    {
        HashSet<int> unseen = [.. Enumerable.Range(0, network.Size)];
        var order = new List<int>();
        for (int root = 0; root < network.Size; root++) Visit(root, network.Parents, unseen, order);
        return order;
    }

    // Kosaraju's algorithm.
    private static List<int[]> Of(int[][] parents, int[][] children, int[] genes)
    {
        HashSet<int> unseen = [.. genes];
        var finished = new List<int>();
        foreach (int root in genes) Visit(root, children, unseen, finished);

        unseen.UnionWith(genes);
        var modules = new List<int[]>();
        for (int i = finished.Count - 1; i >= 0; i--)
        {
            if (!unseen.Contains(finished[i])) continue;
            var module = new List<int>();
            Visit(finished[i], parents, unseen, module);
            modules.Add([.. module.Order()]);
        }
        return modules;
    }

    private static void Visit(int root, int[][] edges, HashSet<int> unseen, List<int> order)
    {
        if (!unseen.Remove(root)) return;
        var path = new Stack<(int Gene, int Next)>([(root, 0)]);
        while (path.TryPop(out var top))
        {
            if (top.Next == edges[top.Gene].Length)
            {
                order.Add(top.Gene);
                continue;
            }
            path.Push((top.Gene, top.Next + 1));
            int other = edges[top.Gene][top.Next];
            if (unseen.Remove(other)) path.Push((other, 0));
        }
    }
}
