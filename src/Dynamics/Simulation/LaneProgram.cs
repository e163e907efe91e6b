using PbnStac.Dynamics.Logic;

namespace PbnStac.Dynamics.Simulation;

/// <summary>All rules as one list of gates over a file of vectors: first the genes, then false, true and scratch space.</summary>
internal sealed class LaneProgram
{
    public LaneProgram(CompiledNetwork network)
    {
        int n = network.Size;
        var gates = new List<Gate>();
        var rules = new List<RuleCode>();
        var children = new List<int>();
        Genes = new GeneCode[n];
        for (int g = 0; g < n; g++)
        {
            int firstRule = rules.Count, firstChild = children.Count;
            double total = 0;
            foreach (CompiledRule rule in network.Rules[g])
            {
                Circuit circuit = rule.Smallest;
                int firstGate = gates.Count;
                Gate[] own = circuit.Gates.Length > 0 ? circuit.Gates : [new Gate(Circuit.True, circuit.Output, circuit.Output)];
                gates.AddRange(own.Select(gate => new Gate(Offset(gate.If), Offset(gate.Then), Offset(gate.Else))));
                rules.Add(new RuleCode(firstGate, gates.Count, total += rule.Probability));
                VectorCount = Math.Max(VectorCount, n + Circuit.FirstParent + own.Length);

                int Offset(int node) => Lanes.Count / 8 * (node < Circuit.FirstParent ? n + node
                    : node < circuit.FirstGate ? circuit.Parents[node - Circuit.FirstParent]
                    : n + node - circuit.Parents.Length);
            }
            children.AddRange(network.Children[g].Where(child => !network.Inputs[child]));
            Genes[g] = new GeneCode(rules[firstRule].FirstGate, rules[firstRule].EndGate, firstRule, rules.Count, firstChild, children.Count);
        }
        (Gates, Rules, Children) = ([.. gates], [.. rules], [.. children]);
    }

    public int VectorCount { get; }

    /// <summary>Their operands are offsets in bytes.</summary>
    public Gate[] Gates { get; }

    public RuleCode[] Rules { get; }

    public GeneCode[] Genes { get; }

    /// <summary>The genes to look at again after a gene has changed.</summary>
    public int[] Children { get; }

    /// <summary>A range of <see cref="Gates"/>, of which the last gives the result, and the gene's probability up to this rule.</summary>
    internal readonly record struct RuleCode(int FirstGate, int EndGate, double RunningTotal);

    /// <summary>
    /// Ranges of <see cref="Gates"/> for the first rule, which saves a look-up, and of <see cref="Rules"/> and <see cref="Children"/>.
    /// </summary>
    internal readonly record struct GeneCode(int FirstGate, int EndGate, int FirstRule, int EndRule, int FirstChild, int EndChild);
}
