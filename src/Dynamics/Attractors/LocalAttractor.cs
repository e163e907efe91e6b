using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>The enumerated, strongly connected motion of some genes. Attractors that differ only elsewhere share one.</summary>
internal sealed class LocalAttractor
{
    /// <summary>The most states for which the stationary distribution is computed.</summary>
    public const int LargestSolved = 4096;

    private readonly StateSet states;
    private readonly Lazy<double[]> stationary;

    /// <param name="network">The network.</param>
    /// <param name="genes">The genes whose motion this is.</param>
    /// <param name="component">Whole states, equal outside <paramref name="genes"/>.</param>
    public LocalAttractor(CompiledNetwork network, NetworkState genes, StateSet component)
    {
        Genes = genes;
        states = new StateSet(genes.Length);
        NetworkState context = component.StateAt(0).Without(genes);
        NetworkState first = component.StateAt(0).And(genes);
        (First, Varying) = (first, NetworkState.Zero(genes.Length));
        for (int i = 0; i < component.Count; i++)
        {
            NetworkState state = component.StateAt(i).And(genes);
            states.Add(state.Words);
            Varying = Varying.Or(state.Xor(first));
            if (NetworkState.Order.Compare(state, First) < 0) First = state;
        }
        stationary = new(() => Solve(network, context));
    }

    public NetworkState Genes { get; }

    /// <summary>Those of <see cref="Genes"/> that take both values.</summary>
    public NetworkState Varying { get; }

    /// <summary>The state that sorts first, which names the part. Genes outside it read 0.</summary>
    public NetworkState First { get; }

    public int Count => states.Count;

    /// <summary>The long-run share of time in each state.</summary>
    public double[] Stationary => stationary.Value;

    public NetworkState StateAt(int index) => states.StateAt(index);

    public bool Contains(ReadOnlySpan<ulong> state)
    {
        Span<ulong> own = stackalloc ulong[state.Length];
        for (int w = 0; w < own.Length; w++) own[w] = state[w] & Genes.Words[w];
        return states.IndexOf(own) >= 0;
    }

    private double[] Solve(CompiledNetwork network, NetworkState context)
    {
        var inflow = Enumerable.Range(0, Count).Select(_ => new List<(int From, double Rate)>()).ToArray();
        int[] varying = Varying.GenesOn();
        for (int i = 0; i < Count; i++)
        {
            NetworkState own = StateAt(i), whole = own.Or(context);
            foreach (int gene in varying)
            {
                double rate = network.FlipChance(gene, whole.Words);
                if (rate > 0) inflow[states.IndexOf(own.Flip(gene).Words)].Add((i, rate));
            }
        }
        return StationaryDistribution.Of(inflow);
    }
}
