using PbnStac.Models;

namespace PbnStac.Dynamics.Logic;

/// <summary>Splits the regulations among some genes into strongly connected modules.</summary>
internal static class Modules
{
    /// <summary>The modules of the genes that are on in <paramref name="within"/>, regulators first (Kosaraju's algorithm).</summary>
    public static List<int[]> Of(CompiledNetwork network, NetworkState within)
    {
        var seen = new bool[network.Size];
        var finished = new List<int>();
        foreach (int root in within.GenesOn()) Visit(root, network.Children, finished);

        Array.Clear(seen);
        var modules = new List<int[]>();
        for (int i = finished.Count - 1; i >= 0; i--)
        {
            if (seen[finished[i]]) continue;
            var module = new List<int>();
            Visit(finished[i], network.Parents, module);
            modules.Add([.. module]);
        }
        return modules;

        void Visit(int root, int[][] edges, List<int> order)
        {
            if (seen[root]) return;
            seen[root] = true;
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
                if (!within[other] || seen[other]) continue;
                seen[other] = true;
                path.Push((other, 0));
            }
        }
    }
}
