using PbnStac.Dynamics.Logic;

namespace PbnStac.Dynamics.Simulation.Wide;

/// <summary>One if-then-else on whole rows. All four are offsets in bytes into <see cref="LaneRows"/>.</summary>
internal readonly record struct Step(uint Result, uint If, uint Then, uint Else);

/// <summary>A rule that can change its gene, as a range of steps. The last one gives the gene the rule's result, except where it is held.</summary>
internal readonly record struct Update(int Gene, int FirstStep, int Steps, double Probability);

/// <summary>A rule for three-valued logic: its gates, and where they leave its value.</summary>
internal readonly record struct WideRule(Step[] Gates, uint Result);

/// <summary>A network's rules as steps that are all alike, so that any sequence of updates runs without a branch.</summary>
/// <remarks>The rows are the genes, false, true, scratch space, and then for each gene the lanes that hold it.</remarks>
internal sealed class WideProgram
{
    // Three-valued logic is exact only on a decision diagram. One with more gates than this would take more time than it saves.
    private const int MostExactGates = 512;

    private readonly int genes;

    public WideProgram(CompiledNetwork network)
    {
        genes = network.Size;
        CompiledRule[][] changing = [.. network.Rules.Select((rules, gene) =>
            rules.Where(rule => network.Source.Held.Free[gene] && !rule.Exact.IsCopyOf(gene)).ToArray())];
        RulesOf = Array.ConvertAll(changing, rules => Array.ConvertAll(rules, rule => Compile(ForProofs(rule))));
        RegulatorsFirst = [.. Modules.RegulatorsFirst(network).Where(gene => changing[gene].Length > 0)];
        FirstHeldRow = genes + Circuit.FirstParent + RulesOf.SelectMany(rules => rules).Select(rule => rule.Gates.Length).DefaultIfEmpty().Max();

        var steps = new List<Step>();
        var updates = new List<Update>();
        foreach ((int gene, CompiledRule[] rules) in changing.Index())
        {
            foreach (CompiledRule rule in rules)
            {
                (Step[] gates, uint result) = Compile(rule.Smallest);
                updates.Add(new(gene, steps.Count, gates.Length + 1, rule.Probability));
                steps.AddRange([.. gates, new(OffsetOf(gene), OffsetOf(FirstHeldRow + gene), OffsetOf(gene), result)]);
            }
        }
        Steps = [.. steps];
        Updates = [.. updates];
    }

    public int FirstHeldRow { get; }

    public Step[] Steps { get; }

    public Update[] Updates { get; }

    /// <summary>For each gene, the rules that can change it.</summary>
    public WideRule[][] RulesOf { get; }

    /// <summary>The genes that have some, each after its regulators as far as loops allow.</summary>
    public int[] RegulatorsFirst { get; }

    public static uint OffsetOf(int row) => (uint)row * LaneRows.BytesPerRow;

    /// <summary>Never has fewer gates than the smallest form, so its scratch space is enough for that too.</summary>
    private static Circuit ForProofs(CompiledRule rule) =>
        rule.Exact.Gates.Length is <= MostExactGates and int gates && gates >= rule.Smallest.Gates.Length ? rule.Exact : rule.Smallest;

    private WideRule Compile(Circuit circuit)
    {
        uint Offset(int node) => OffsetOf(node < Circuit.FirstParent ? genes + node
            : node < circuit.FirstGate ? circuit.Parents[node - Circuit.FirstParent]
            : genes + node - circuit.Parents.Length);
        return new(
            [.. circuit.Gates.Select((gate, i) => new Step(Offset(circuit.FirstGate + i), Offset(gate.If), Offset(gate.Then), Offset(gate.Else)))],
            Offset(circuit.Output));
    }
}
