using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>Finds attractors exactly, by Tarjan's algorithm on as much of the state graph as a limit allows.</summary>
/// <param name="cell">Is moved about by the search.</param>
/// <param name="moving">The genes that may change: all, or a set that no other changing gene regulates.</param>
/// <param name="limit">The most states to visit.</param>
internal sealed class BottomComponents(Trajectory cell, NetworkState moving, int limit)
{
    private const int Finished = int.MaxValue;

    private readonly StateSet seen = new(moving.Length);
    private readonly List<int> low = [];

    public bool GaveUp { get; private set; }

    /// <summary>The attractors reachable from a state that no earlier call has given.</summary>
    /// <remarks>Leaving the sequence unfinished, or using the cell meanwhile, spoils later results.</remarks>
    public IEnumerable<StateSet> From(NetworkState root)
    {
        if (GaveUp || seen.IndexOf(root.Words) >= 0) yield break;
        cell.Load(root.Words);
        var open = new List<int>();
        var path = new Stack<Frame>();
        var neighbour = new ulong[root.Words.Length];
        Frame top = Enter(open, via: -1);
        while (true)
        {
            int gene = Bits.NextInBoth(cell.Unstable, moving.Words, top.NextGene);
            if (gene >= 0)
            {
                top.NextGene = gene + 1;
                cell.Words.CopyTo(neighbour);
                Bits.Flip(neighbour, gene);
                int other = seen.IndexOf(neighbour);
                if (other >= 0)
                {
                    Link(ref top, other);
                    continue;
                }
                GaveUp = seen.Count >= limit;
                if (GaveUp) yield break;
                path.Push(top);
                cell.Flip(gene);
                top = Enter(open, gene);
                continue;
            }

            if (low[top.State] == top.State && Close(open, top) is { } attractor) yield return attractor;
            if (!path.TryPop(out Frame parent)) yield break;
            cell.Flip(top.Via);
            parent.Leaks |= top.Leaks;
            Link(ref parent, top.State);
            top = parent;
        }
    }

    private Frame Enter(List<int> open, int via)
    {
        int state = seen.Add(cell.Words);
        low.Add(state);
        open.Add(state);
        return new Frame { State = state, Via = via };
    }

    private void Link(ref Frame from, int to)
    {
        from.Leaks |= low[to] == Finished;
        low[from.State] = Math.Min(low[from.State], low[to]);
    }

    private StateSet? Close(List<int> open, Frame root)
    {
        StateSet? component = root.Leaks ? null : new StateSet(moving.Length);
        for (; open.Count > 0 && open[^1] >= root.State; open.RemoveAt(open.Count - 1))
        {
            low[open[^1]] = Finished;
            component?.Add(seen[open[^1]]);
        }
        return component;
    }

    private record struct Frame(int State, int Via, int NextGene, bool Leaks);
}
