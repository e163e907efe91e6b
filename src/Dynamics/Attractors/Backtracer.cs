using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>Gets a gene to change by first steering its regulators to values that let it, using only moves that the network can make.</summary>
/// <remarks>This is the backtrace of circuit testing. A rule that waits for thirty oscillating genes at once is met by no random walk.</remarks>
internal sealed class Backtracer(CompiledNetwork network, Trajectory cell, Rng rng, Action<int> move)
{
    // How far upstream to go, and how many rules to steer in all: more finds rarer exits, and slows every walk.
    private const int Depth = 3, MostConditions = 8;

    private int conditionsLeft;

    /// <param name="gene">The gene to change, if that can be done.</param>
    /// <param name="free">The genes that are free in the cell's trap space.</param>
    public void Change(int gene, NetworkState free)
    {
        conditionsLeft = MostConditions;
        Change(gene, free, Depth);
    }

    private void Change(int gene, NetworkState free, int depth)
    {
        if (!Bits.Get(cell.Unstable, gene) && depth > 0 && conditionsLeft-- > 0)
        {
            bool before = Bits.Get(cell.Words, gene);
            NetworkState steerable = free[gene] ? free.Flip(gene) : free;
            foreach (var (parent, value) in Condition(gene, steerable).OrderBy(_ => rng.Next()))
                if (Bits.Get(cell.Words, parent) != value) Change(parent, free, depth - 1);
            if (Bits.Get(cell.Words, gene) != before) return;
        }
        if (Bits.Get(cell.Unstable, gene)) move(gene);
    }

    /// <summary>
    /// Values of regulators under which a rule changes the gene: a path through its circuit by way of
    /// a random gate, so that narrow paths get their turn.
    /// </summary>
    private List<(int Gene, bool Value)> Condition(int gene, NetworkState free)
    {
        Circuit circuit = rng.Pick(network.Rules[gene]).Exact;
        var possible = new byte[circuit.NodeCount];
        circuit.Possible(cell.Words, free.Words, possible);
        bool Can(int node, bool value) => (possible[node] & (value ? Circuit.CanBeOn : Circuit.CanBeOff)) != 0;

        bool[] leadsToGate = NodesAbove(circuit, rng.Below(circuit.Gates.Length));
        var values = new List<(int, bool)>();
        var seen = new HashSet<int>();
        var open = new Stack<(int Node, bool Value)>([(circuit.Output, !Bits.Get(cell.Words, gene))]);
        while (open.TryPop(out var wanted))
        {
            if (possible[wanted.Node] != Circuit.CanBeEither || !seen.Add(wanted.Node)) continue;
            if (wanted.Node < circuit.FirstGate)
            {
                values.Add((circuit.Parents[wanted.Node - Circuit.FirstParent], wanted.Value));
                continue;
            }
            Gate gate = circuit.Gates[wanted.Node - circuit.FirstGate];
            bool high = Can(gate.If, true) && Can(gate.Then, wanted.Value);
            bool low = Can(gate.If, false) && Can(gate.Else, wanted.Value);
            if (high && low) high = leadsToGate[gate.Then] != leadsToGate[gate.Else] ? leadsToGate[gate.Then] : rng.Below(2) == 0;
            open.Push((gate.If, high));
            open.Push((high ? gate.Then : gate.Else, wanted.Value));
        }
        return values;
    }

    private static bool[] NodesAbove(Circuit circuit, int gate)
    {
        var isAbove = new bool[circuit.NodeCount];
        for (int i = 0; i < circuit.Gates.Length; i++)
            isAbove[circuit.FirstGate + i] = i == gate || isAbove[circuit.Gates[i].Then] || isAbove[circuit.Gates[i].Else];
        return isAbove;
    }
}
