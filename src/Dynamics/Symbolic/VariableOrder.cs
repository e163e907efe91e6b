using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;

namespace PbnStac.Dynamics.Symbolic;

/// <summary>Orders the levels of a decision diagram, on which its size and the speed of saturation depend.</summary>
/// <remarks>
/// A rule's genes should stand close together, and low down, since a rule is fired at the highest of them (Siminiceanu and Ciardo).
/// From a few random orders, each gene in turn is moved to its best place, and the best result is kept.
/// </remarks>
internal sealed class VariableOrder
{
    // More starts give slightly better orders. They cost little beside the diagrams, except where those are tiny or the genes very many.
    private const int GenesPerStart = 8, MostStarts = 6, MostGenesInAllStarts = 500, MostPasses = 8;

    // What a level of a rule's height and of its span cost. No pair is best for all networks, so attempts take them in turn.
    private static readonly (int Height, int Span)[] Weights = [(3, 1), (1, 2), (8, 1), (1, 1)];

    private readonly (int Height, int Span) weights;
    private readonly int[][] rules;
    private readonly int[][] rulesOf;
    private readonly int[] geneAt;
    private readonly int[] levelOf;
    private readonly (int Top, int Bottom)[] ends;
    private long cost;

    private VariableOrder(int[][] rules, int[][] rulesOf, int[] start, (int, int) weights)
    {
        this.weights = weights;
        this.rules = rules;
        this.rulesOf = rulesOf;
        geneAt = start;
        levelOf = new int[start.Length];
        foreach (var (level, gene) in start.Index()) levelOf[gene] = level;
        ends = Array.ConvertAll(rules, members => (members.Min(gene => levelOf[gene]), members.Max(gene => levelOf[gene])));
        cost = ends.Sum(CostOf);
    }

    /// <summary>The genes from the top level down. Each attempt gives another good order.</summary>
    public static int[] Of(ReducedNetwork network, int[] genes, int attempt)
    {
        if (genes.Length == 0) return genes;
        var indexOf = genes.Index().ToDictionary(gene => gene.Item, gene => gene.Index);
        int[] Around(int gene, int[][] edges) => [.. edges[gene].Append(gene).Distinct().Select(member => indexOf[member])];
        int[][] rules = [.. genes.Select(gene => Around(gene, network.Parents))];
        int[][] rulesOf = [.. genes.Select(gene => Around(gene, network.Children))];

        var rng = new Rng((ulong)attempt);
        int starts = Math.Clamp(Math.Min(genes.Length / GenesPerStart, MostGenesInAllStarts / genes.Length), 1, MostStarts);
        VariableOrder best = Enumerable.Range(0, starts)
            .Select(_ => new VariableOrder(rules, rulesOf, DepthFirst(rules, rulesOf, rng), Weights[attempt % Weights.Length]).Improve())
            .MinBy(order => order.cost)!;
        return Array.ConvertAll(best.geneAt, index => genes[index]);
    }

    /// <summary>A random order that keeps chains together, which moving single genes could not do.</summary>
    private static int[] DepthFirst(int[][] rules, int[][] rulesOf, Rng rng)
    {
        var order = new List<int>();
        var seen = new bool[rules.Length];
        var open = new Stack<int>(Enumerable.Range(0, rules.Length).OrderBy(_ => rng.Next()));
        while (open.TryPop(out int gene))
        {
            if (seen[gene]) continue;
            seen[gene] = true;
            order.Add(gene);
            foreach (int parent in rules[gene].OrderByDescending(parent => rulesOf[parent].Length + rng.Unit())) open.Push(parent);
        }
        return [.. order];
    }

    private long CostOf((int Top, int Bottom) rule) => weights.Span * (rule.Bottom - rule.Top) - weights.Height * rule.Top;

    private VariableOrder Improve()
    {
        long before = long.MaxValue;
        for (int pass = 0; pass < MostPasses && cost < before; pass++)
        {
            before = cost;
            for (int gene = 0; gene < geneAt.Length; gene++) Sift(gene);
        }
        return this;
    }

    private void Sift(int gene)
    {
        (long Cost, int Level) best = (cost, levelOf[gene]);
        while (levelOf[gene] > 0) Swap(levelOf[gene] - 1);
        while (true)
        {
            if (cost < best.Cost) best = (cost, levelOf[gene]);
            if (levelOf[gene] == geneAt.Length - 1) break;
            Swap(levelOf[gene]);
        }
        while (levelOf[gene] > best.Level) Swap(levelOf[gene] - 1);
    }

    /// <summary>Exchanges the genes of a level and the one below.</summary>
    private void Swap(int level)
    {
        (int sinking, int rising) = (geneAt[level], geneAt[level + 1]);
        (geneAt[level], geneAt[level + 1]) = (rising, sinking);
        (levelOf[rising], levelOf[sinking]) = (level, level + 1);
        MoveEnds(sinking, level, level + 1, rising);
        MoveEnds(rising, level + 1, level, sinking);
    }

    private void MoveEnds(int gene, int from, int to, int other)
    {
        foreach (int rule in rulesOf[gene])
        {
            (int top, int bottom) = ends[rule];
            if ((top != from && bottom != from) || Array.IndexOf(rules[rule], other) >= 0) continue;
            ends[rule] = (top == from ? to : top, bottom == from ? to : bottom);
            cost += CostOf(ends[rule]) - CostOf((top, bottom));
        }
    }
}
