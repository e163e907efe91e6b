using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Solving;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>States of which every attractor of a trap space holds at least one (the method of Trinh, Akutsu and Hiraishi).</summary>
/// <remarks>
/// Forbid the genes of a negative feedback vertex set to leave one chosen value. What is left cannot oscillate, so from any state of an
/// attractor it reaches a state in which nothing may move, and that is still in the attractor. Those states are the candidates.
/// </remarks>
internal sealed class Candidates
{
    // Published models need a few hundred conflicts; more only delays giving up.
    private const int MostConflicts = 200_000;

    private readonly IncrementalSolver solver = new();
    private readonly Pattern space;
    private readonly Dictionary<int, int> variableOf;

    // Each is true only where a rule would move a gene that is forbidden to move.
    private readonly List<int> restrained = [];

    /// <param name="network">The network in a trap space.</param>
    /// <param name="genes">Free genes that no other free gene regulates. The others read 0 in the candidates.</param>
    /// <param name="retained">The values that the genes of the vertex set may not leave. Any will do.</param>
    public Candidates(ReducedNetwork network, int[] genes, NetworkState retained)
    {
        space = network.Space;
        variableOf = genes.ToDictionary(gene => gene, _ => solver.NewVariable());
        HashSet<int> vertexSet = [.. network.Whole.NegativeFeedback.VertexSet(network, genes)];
        foreach (int gene in genes)
        {
            int isRetained = Literal(gene, retained[gene]);
            foreach (Circuit rule in network.Rules[gene])
            {
                int givesRetained = retained[gene] ? Encode(rule) : ~Encode(rule);
                solver.Add(isRetained, ~givesRetained);
                if (vertexSet.Contains(gene)) restrained.Add(Both(isRetained, ~givesRetained));
                else solver.Add(~isRetained, givesRetained);
            }
        }
    }

    /// <summary>Whether there is proved to be no further candidate.</summary>
    public bool IsExhausted { get; private set; }

    /// <summary>A candidate that is not excluded; null when there is none, or the solver gives up.</summary>
    public NetworkState? Next()
    {
        bool? exists = solver.Solve(MostConflicts);
        IsExhausted = exists == false;
        return exists == true ? space.Values.Flip([.. variableOf.Keys.Where(gene => solver.ValueOf(variableOf[gene]) == true)]) : null;
    }

    /// <summary>Drops the candidates of a subspace. Its values for other genes than the candidates' own are ignored.</summary>
    public void Exclude(Pattern subspace) => solver.Add([.. Differences(subspace)]);

    /// <summary>Drops the fixed points of a subspace.</summary>
    public void ExcludeFixedPoints(Pattern subspace) => solver.Add([.. restrained, .. Differences(subspace)]);

    private IEnumerable<int> Differences(Pattern subspace) =>
        variableOf.Keys.Where(gene => !subspace.Free[gene]).Select(gene => Literal(gene, !subspace.Values[gene]));

    private int Literal(int gene, bool on) => on ? variableOf[gene] : ~variableOf[gene];

    private int Both(int a, int b)
    {
        int both = solver.NewVariable();
        solver.Add(~both, a);
        solver.Add(~both, b);
        return both;
    }

    private int Encode(Circuit rule)
    {
        List<int> nodes = [IClauses.False, IClauses.True, .. rule.Parents.Select(parent => variableOf[parent])];
        foreach (Gate gate in rule.Gates)
        {
            nodes.Add(solver.NewVariable());
            solver.AddGate(nodes[gate.If], nodes[gate.Then], nodes[gate.Else], nodes[^1]);
        }
        return nodes[rule.Output];
    }
}
