using PbnStac.Dynamics.Symbolic;

namespace PbnStac.Dynamics.Logic;

/// <summary>Finds genes that between them break every negative feedback loop. Without such a loop nothing oscillates (Richard, 2010).</summary>
internal sealed class NegativeFeedback
{
    // A rule that needs more steps is taken both to activate and to inhibit, which only makes the set larger.
    private const long StepsPerRule = 1_000_000;

    private readonly Dictionary<int, Sign>[] signs;

    public NegativeFeedback(CompiledNetwork network) => signs = [.. Enumerable.Range(0, network.Size).Select(gene => SignsOf(network, gene))];

    [Flags]
    private enum Sign { None = 0, Activates = 1, Inhibits = 2, Both = Activates | Inhibits }

    /// <summary>A small negative feedback vertex set of some genes, chosen greedily.</summary>
    public List<int> VertexSet(ReducedNetwork network, int[] genes)
    {
        List<int> chosen = [.. genes.Where(gene => InhibitsItself(network, gene))];
        var open = new Stack<int[]>(Modules.Of(network, [.. genes.Except(chosen)]));
        while (open.TryPop(out int[]? module))
        {
            if (IsBalanced(network, module)) continue;
            HashSet<int> members = [.. module];
            int hub = module.MaxBy(gene => network.Parents[gene].Count(members.Contains) * network.Children[gene].Count(members.Contains));
            chosen.Add(hub);
            Modules.Of(network, Array.FindAll(module, gene => gene != hub)).ForEach(open.Push);
        }
        return chosen;
    }

    private static Dictionary<int, Sign> SignsOf(CompiledNetwork network, int gene)
    {
        int[] parents = [.. network.Parents[gene].Append(gene).Distinct()];
        try
        {
            // A gene with several rules moves as one that turns on when any rule says so, and off when any says so.
            if (parents.Length > Bdd.MostLevels) throw new OverBudgetException();
            var bdd = new Bdd(new Budget(StepsPerRule));
            var levelOf = parents.Reverse().Index().ToDictionary(parent => parent.Item, parent => parent.Index);
            int[] rules = Array.ConvertAll(network.Rules[gene], rule => rule.Exact.ToDiagram(bdd, parent => levelOf[parent]));
            int next = bdd.IfThenElse(bdd.Literal(levelOf[gene], on: true), rules.Aggregate(bdd.And), rules.Aggregate(bdd.Or));
            return parents.ToDictionary(parent => parent, parent => SignOf(bdd, next, levelOf[parent]));
        }
        catch (OverBudgetException)
        {
            return parents.ToDictionary(parent => parent, _ => Sign.Both);
        }
    }

    private static Sign SignOf(Bdd bdd, int function, int level)
    {
        int lostByFlip = bdd.Except(function, bdd.Flip(function, level));
        Sign sign = Sign.None;
        if (bdd.And(lostByFlip, bdd.Literal(level, on: true)) != Bdd.False) sign |= Sign.Activates;
        if (bdd.And(lostByFlip, bdd.Literal(level, on: false)) != Bdd.False) sign |= Sign.Inhibits;
        return sign;
    }

    // Two rules that disagree can move a gene back and forth, even if neither mentions it.
    private bool InhibitsItself(ReducedNetwork network, int gene) =>
        signs[gene][gene].HasFlag(Sign.Inhibits) && (network.Rules[gene].Length > 1 || network.Parents[gene].Contains(gene));

    /// <summary>A module has no negative loop exactly when it splits in two camps, with activation within and inhibition between them.</summary>
    private bool IsBalanced(ReducedNetwork network, int[] module)
    {
        Dictionary<int, bool?> camps = module.ToDictionary(gene => gene, _ => (bool?)null);
        camps[module[0]] = true;
        var open = new Stack<int>([module[0]]);
        while (open.TryPop(out int gene))
        {
            foreach (int parent in network.Parents[gene].Where(camps.ContainsKey))
            {
                Sign sign = signs[gene][parent];
                bool camp = camps[gene] != (sign == Sign.Inhibits);
                if (sign == Sign.Both || camps[parent] == !camp) return false;
                if (camps[parent] is null) open.Push(parent);
                camps[parent] = camp;
            }
        }
        return true;
    }
}
