using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Dynamics.Solving;

/// <summary>Finds the states with which every rule of every gene agrees, however small their basins.</summary>
internal static class FixedPointSolver
{
    // In the solver's deterministic seconds: more decides harder models, and delays the answer where it cannot.
    private const double ListingEffort = 60, NearestEffort = 2;

    /// <summary>At most <paramref name="limit"/> fixed points of a subspace, and whether those are proved to be all.</summary>
    public static (List<NetworkState> States, bool IsComplete) List(CompiledNetwork network, Pattern within, int limit, CancellationToken stop)
    {
        var (formula, genes) = Encode(network, within);
        var states = new List<NetworkState>();
        bool complete = formula.Enumerate(ListingEffort, value =>
        {
            if (states.Count == limit) return false;
            states.Add(NetworkState.Create(network.Size, g => value(genes[g])));
            return true;
        }, stop);
        return (states, complete);
    }

    /// <summary>A fixed point of a subspace that has as many as it can of the values in <paramref name="wish"/>.</summary>
    public static NetworkState? Nearest(CompiledNetwork network, Pattern within, Pattern wish)
    {
        var (formula, genes) = Encode(network, within);
        formula.Prefer(wish.HeldGenes().Select(g => wish.Values[g] ? genes[g] : ~genes[g]));
        return formula.Solve(NearestEffort, out _) is { } value ? NetworkState.Create(network.Size, g => value(genes[g])) : null;
    }

    // Every helper variable equals its gate, so solutions and fixed points correspond one to one.
    private static (Formula, int[]) Encode(CompiledNetwork network, Pattern within)
    {
        var formula = new Formula();
        int[] genes = [.. Enumerable.Range(0, network.Size)
            .Select(g => within[g] switch { true => Formula.True, false => Formula.False, _ => formula.NewVariable() })];
        for (int g = 0; g < network.Size; g++)
        {
            foreach (Circuit circuit in network.Rules[g].Select(rule => rule.Smallest))
            {
                List<int> nodes = [Formula.False, Formula.True, .. circuit.Parents.Select(parent => genes[parent])];
                foreach (Gate gate in circuit.Gates)
                {
                    int result = nodes.Count == circuit.Output ? genes[g] : formula.NewVariable();
                    formula.AddGate(nodes[gate.If], nodes[gate.Then], nodes[gate.Else], result);
                    nodes.Add(result);
                }
                if (nodes[circuit.Output] == genes[g]) continue;
                formula.Add(~genes[g], nodes[circuit.Output]);
                formula.Add(genes[g], ~nodes[circuit.Output]);
            }
        }
        return (formula, genes);
    }
}
