using System.Numerics;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>An exact attractor of some genes that no other changing gene regulates. Attractors that differ only elsewhere share one.</summary>
/// <remarks>Immutable, and shared by all threads. In its states, the other genes read 0.</remarks>
internal sealed class LocalAttractor
{
    private readonly Lazy<StateSet> numbered;
    private readonly Lazy<double[]> stationary;

    /// <param name="network">The network.</param>
    /// <param name="context">A subspace that gives the values of the genes' steady regulators.</param>
    /// <param name="states">The attractor's states.</param>
    /// <param name="basin">The states that can reach it, if they are known.</param>
    public LocalAttractor(CompiledNetwork network, Pattern context, StateDiagram states, StateDiagram? basin = null)
    {
        States = states;
        Basin = basin;
        MostStatesSolved = network.Thresholds.MostStatesSolved;
        Count = states.Count();
        Genes = NetworkState.Zero(network.Size).Flip(states.Genes);
        var anywhere = new Pattern(NetworkState.Zero(network.Size), Genes);
        Pattern least = anywhere;
        foreach (int gene in states.Genes.Order()) least = least.With(gene, !states.Intersects(least.With(gene, false)));
        First = least.Values;
        Varying = NetworkState.Zero(network.Size).Flip([.. states.Genes.Where(gene => states.Intersects(anywhere.With(gene, !First[gene])))]);
        numbered = new(() => Enumerate(network, context.Values));
        stationary = new(() => Solve(network, context.Values));
    }

    public StateDiagram States { get; }

    public StateDiagram? Basin { get; }

    public BigInteger Count { get; }

    /// <summary>The network's <see cref="Thresholds.MostStatesSolved"/>.</summary>
    public int MostStatesSolved { get; }

    public NetworkState Genes { get; }

    /// <summary>Those of <see cref="Genes"/> that take both values.</summary>
    public NetworkState Varying { get; }

    /// <summary>The state that sorts first, which names the attractor.</summary>
    public NetworkState First { get; }

    /// <summary>The long-run share of time in each state, in the order of <see cref="StateAt"/>. Both are for small attractors only.</summary>
    public double[] Stationary => stationary.Value;

    public NetworkState StateAt(int index) => numbered.Value.StateAt(index);

    /// <summary>The state with <see cref="First"/> in place of its own values of <see cref="Genes"/>.</summary>
    public NetworkState PutInto(NetworkState state) => state.Without(Genes).Or(First);

    private StateSet Enumerate(CompiledNetwork network, NetworkState context)
    {
        var states = new StateSet(network.Size);
        states.Add(First.Words);
        for (int i = 0; i < states.Count; i++)
            foreach (var (next, _) in Moves(network, context, states.StateAt(i))) states.Add(next.Words);
        return states;
    }

    private double[] Solve(CompiledNetwork network, NetworkState context)
    {
        StateSet states = numbered.Value;
        var inflow = Enumerable.Range(0, states.Count).Select(_ => new List<(int From, double Rate)>()).ToArray();
        for (int i = 0; i < states.Count; i++)
            foreach (var (next, rate) in Moves(network, context, states.StateAt(i))) inflow[states.IndexOf(next.Words)].Add((i, rate));
        return StationaryDistribution.Of(inflow);
    }

    private IEnumerable<(NetworkState Next, double Rate)> Moves(CompiledNetwork network, NetworkState context, NetworkState own)
    {
        NetworkState whole = context.Or(own);
        foreach (int gene in Varying.GenesOn())
            if (network.FlipChance(gene, whole.Words) is > 0 and double rate) yield return (own.Flip(gene), rate);
    }
}
