using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>Proves where a cell ends up by propagating constant values, with no simulation.</summary>
internal static class Percolation
{
    /// <summary>A trap space that holds every attractor that can be reached from the given states.</summary>
    public static Pattern EndFrom(CompiledNetwork network, Pattern start) => Of(network, network.TrapSpaceAround(start));

    /// <summary>The markers, and the values that their regulators must hold in any attractor in which the markers are steady.</summary>
    public static Pattern NeededFor(CompiledNetwork network, Pattern markers)
    {
        ulong[] values = [.. markers.Values.Words];
        ulong[] free = [.. markers.Free.Words];
        var unsure = new Stack<int>(markers.HeldGenes());
        while (unsure.TryPop(out int gene))
        {
            foreach (int parent in network.Parents[gene].Where(parent => Bits.Get(free, parent)))
            {
                Bits.Flip(free, parent);
                bool mustBeOn = MustChange(gene);
                Bits.Flip(values, parent);
                bool mustBeOff = MustChange(gene);
                if (!mustBeOn) Bits.Flip(values, parent);
                if (mustBeOn || mustBeOff) unsure.Push(parent);
                else Bits.Flip(free, parent);
            }
        }
        return new(new NetworkState(network.Size, values), new NetworkState(network.Size, free));

        bool MustChange(int gene) => Array.Exists(network.Rules[gene],
            rule => rule.Exact.Possible(values, free) == (Bits.Get(values, gene) ? Circuit.CanBeOff : Circuit.CanBeOn));
    }

    /// <summary>Fixes each gene whose rules have one value all over the trap space, until there is no more such gene.</summary>
    public static Pattern Of(CompiledNetwork network, Pattern trapSpace)
    {
        ulong[] values = [.. trapSpace.Values.Words];
        ulong[] free = [.. trapSpace.Free.Words];
        var unsure = new Stack<int>(trapSpace.Free.GenesOn());
        while (unsure.TryPop(out int gene))
        {
            if (!Bits.Get(free, gene)) continue;
            int possible = 0;
            foreach (CompiledRule rule in network.Rules[gene]) possible |= rule.Exact.Possible(values, free);
            if (possible == Circuit.CanBeEither) continue;

            Bits.Flip(free, gene);
            if (possible == Circuit.CanBeOn) Bits.Flip(values, gene);
            foreach (int child in network.Children[gene]) unsure.Push(child);
        }
        return new(new NetworkState(network.Size, values), new NetworkState(network.Size, free));
    }
}
