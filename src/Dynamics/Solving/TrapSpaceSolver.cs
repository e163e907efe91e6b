using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Dynamics.Solving;

/// <summary>Finds trap spaces: subspaces that no trajectory leaves, each of which holds an attractor.</summary>
internal sealed class TrapSpaceSolver
{
    // In the solver's deterministic seconds. It is asked often, and an open answer only leaves an estimate rougher.
    private const double Effort = 1;

    private readonly Formula formula = new();
    private readonly (int Off, int On)[] can;

    /// <summary>Leaves open which values <paramref name="open"/> genes can take; the others are as in <paramref name="space"/>.</summary>
    private TrapSpaceSolver(CompiledNetwork network, Pattern space, int[] open)
    {
        can = [.. Enumerable.Range(0, network.Size)
            .Select(g => (space[g] == true ? Formula.False : Formula.True, space[g] == false ? Formula.False : Formula.True))];
        foreach (int g in open)
        {
            can[g] = (formula.NewVariable(), formula.NewVariable());
            formula.Add(can[g].Off, can[g].On);
        }
        foreach (int g in open)
            foreach (CompiledRule rule in network.Rules[g]) Require(rule.Exact, space, can[g]);
    }

    /// <summary>Values for some genes of a module that last anywhere in the trap space <paramref name="space"/>, or null.</summary>
    /// <returns>The values, and whether null proves that there are none.</returns>
    public static (Pattern? Inner, bool IsProved) Inside(CompiledNetwork network, Pattern space, int[] module)
    {
        var solver = new TrapSpaceSolver(network, space, module);
        solver.formula.Add([.. module.SelectMany(g => new[] { ~solver.can[g].Off, ~solver.can[g].On })]);
        Pattern? found = solver.Solve(out bool isProved);
        return (found is null ? null : new Pattern(found.Values, found.Free.Or(network.AllGenes.Without(space.Free))), isProved);
    }

    /// <summary>
    /// Trap spaces within <paramref name="within"/>, each free of the states that <paramref name="exclude"/> gives just before it is sought.
    /// </summary>
    public static IEnumerable<Pattern> Avoiding(CompiledNetwork network, Pattern within, Func<IEnumerable<NetworkState>> exclude)
    {
        int[] genes = [.. Enumerable.Range(0, network.Size)];
        var solver = new TrapSpaceSolver(network, Pattern.Any(network.Size), genes);
        foreach (int g in within.HeldGenes()) solver.formula.Add(within.Values[g] ? ~solver.can[g].Off : ~solver.can[g].On);
        while (true)
        {
            foreach (NetworkState state in exclude()) solver.formula.Add([.. genes.Select(g => state[g] ? ~solver.can[g].On : ~solver.can[g].Off)]);
            if (solver.Solve(out _) is not { } found) yield break;
            yield return found;
        }
    }

    private Pattern? Solve(out bool isProved) => formula.Solve(Effort, out isProved) is { } value
        ? Pattern.Create(can.Length, g => value(can[g].Off) && value(can[g].On) ? null : value(can[g].On))
        : null;

    // Whatever value the rule can give, the gene can take.
    private void Require(Circuit circuit, Pattern space, (int Off, int On) gene)
    {
        var possible = new byte[circuit.NodeCount];
        circuit.Possible(space.Values.Words, space.Free.Words, possible);
        List<(int Off, int On)> nodes =
            [(Formula.True, Formula.False), (Formula.False, Formula.True), .. circuit.Parents.Select(parent => can[parent])];
        foreach (Gate gate in circuit.Gates)
        {
            var (condition, then, otherwise) = (nodes[gate.If], nodes[gate.Then], nodes[gate.Else]);
            if (possible[nodes.Count] != Circuit.CanBeEither)
                nodes.Add(nodes[possible[nodes.Count] == Circuit.CanBeOn ? Circuit.True : Circuit.False]);
            else if (possible[gate.If] != Circuit.CanBeEither) nodes.Add(possible[gate.If] == Circuit.CanBeOn ? then : otherwise);
            else
            {
                (int Off, int On) result = (formula.NewVariable(), formula.NewVariable());
                formula.Add(~condition.On, ~then.Off, result.Off);
                formula.Add(~condition.On, ~then.On, result.On);
                formula.Add(~condition.Off, ~otherwise.Off, result.Off);
                formula.Add(~condition.Off, ~otherwise.On, result.On);
                nodes.Add(result);
            }
        }
        formula.Add(~nodes[circuit.Output].Off, gene.Off);
        formula.Add(~nodes[circuit.Output].On, gene.On);
    }
}
