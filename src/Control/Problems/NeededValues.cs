using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>Propagates markers backward, to what they demand of their regulators.</summary>
internal static class NeededValues
{
    /// <summary>The markers, and the values that their regulators must hold in any attractor in which the markers are steady.</summary>
    public static Pattern For(CompiledNetwork network, Pattern markers)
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
}
