using System.Numerics;

namespace PbnStac.Tests.Reference;

/// <summary>The control problem of a small network, solved by brute force. An intervention is a mask over the graph's moving genes.</summary>
internal sealed class Game
{
    // An oscillation with more pseudo-attractor states than this is seen only as a pattern.
    private const int MostPseudoStates = 32;

    private readonly StateGraph graph;
    private readonly int[] restOf;
    private readonly bool[] stops;
    private readonly Dictionary<(int, int), Dictionary<int, double>> outcomes = [];

    public Game(StateGraph graph)
    {
        (this.graph, restOf, stops) = (graph, new int[graph.Count], new bool[graph.Count]);
        foreach (var (owner, states) in graph.Attractors.Index())
        {
            int[] pseudo = graph.PseudoAttractor(states);
            foreach (int[] rest in pseudo.Length > MostPseudoStates ? [states] : pseudo.Chunk(1))
            {
                foreach (int state in rest) (restOf[state], stops[state]) = (Rests.Count, true);
                Rests.Add(new Spot(graph.PatternOf(rest), owner, graph.PatternOf(states), rest,
                    rest is [int only] ? graph.At(only) : graph.Stationary(states)));
            }
        }
    }

    public List<Spot> Rests { get; } = [];

    public int MaxFlips { get; init; } = 3;

    public int Forbidden { get; init; }

    public string[] Avoid { get; init; } = [];

    /// <summary>By moving gene; null to count interventions.</summary>
    public double[]? Costs { get; init; }

    public IEnumerable<int> All => Enumerable.Range(0, Rests.Count);

    public int RestAt(string view) => All.Single(rest => Rests[rest].View == view);

    public int[] RestsOf(int attractor) => [.. All.Where(rest => Rests[rest].Owner == attractor)];

    public bool IsAvoided(int rest) => Avoid.Any(avoided => PlainKernel.Matches(avoided, Rests[rest].Pattern));

    /// <summary>Whether the intervention keeps to the limits, by however rare an outcome.</summary>
    public bool Allows(int rest, int mask) =>
        BitOperations.PopCount((uint)mask) is > 0 and int flips && flips <= MaxFlips && (mask & Forbidden) == 0
        && graph.Moving.Where((_, i) => (mask >> i & 1) == 1).All(gene => Rests[rest].View[gene] != '*') && !Outcomes(rest, mask).Keys.Any(IsAvoided);

    /// <summary>Every rest that may come next, with its probability.</summary>
    public Dictionary<int, double> Outcomes(int rest, int mask)
    {
        if (outcomes.TryGetValue((rest, mask), out var known)) return known;
        double[] met = graph.FirstMet([.. Enumerable.Range(0, graph.Count).Select(state => Rests[rest].Shares[state ^ mask])], stops);
        return outcomes[(rest, mask)] = graph.Reachable(Rests[rest].States.Select(state => state ^ mask), state => stops[state])
            .Where(state => stops[state])
            .GroupBy(state => restOf[state]).ToDictionary(same => same.Key, same => same.Sum(state => met[state]));
    }

    /// <summary>For each rest the best chance of ever arriving and, where arrival can be made certain, the least expected cost.</summary>
    public (double Chance, double? Cost)[] Best(Func<int, bool> isGoal)
    {
        int[][] masks = [.. All.Select(rest => isGoal(rest) ? [] : Enumerable.Range(1, graph.Count - 1)
            .Where(mask => Allows(rest, mask) && Outcomes(rest, mask).Keys.Any(next => next != rest)).ToArray())];
        double[] chance = Iterate([.. All.Select(rest => isGoal(rest) ? 1.0 : 0)], masks, (_, _) => 0, Enumerable.Max);

        // Arrival is certain from the largest set in which it stays possible without any risk of leaving the set.
        HashSet<int> sure = [.. All];
        for (int size = 0; size != sure.Count;)
        {
            size = sure.Count;
            masks = [.. All.Select(rest => Array.FindAll(masks[rest], mask => sure.Contains(rest) && sure.IsSupersetOf(Outcomes(rest, mask).Keys)))];
            sure = [.. All.Where(isGoal)];
            for (int round = 0; round < size; round++)
                sure.UnionWith(All.Where(rest => masks[rest].Any(mask => sure.Overlaps(Outcomes(rest, mask).Keys))).ToArray());
        }
        double[] cost = Iterate(new double[Rests.Count], masks, (_, mask) => CostOf(mask), Enumerable.Min);
        return [.. All.Select(rest => (chance[rest], sure.Contains(rest) ? cost[rest] : (double?)null))];
    }

    /// <summary>The fewest interventions with which any run arrives, however lucky.</summary>
    public int FewestSteps(int[] starts, Func<int, bool> isGoal)
    {
        HashSet<int> reached = [.. starts];
        int steps = 0;
        for (; !reached.Any(isGoal) && steps <= Rests.Count; steps++)
        {
            reached.UnionWith(reached.SelectMany(rest => Enumerable.Range(1, graph.Count - 1).Where(mask => Allows(rest, mask))
                .SelectMany(mask => Outcomes(rest, mask).Keys)).ToArray());
        }
        return steps;
    }

    /// <summary>
    /// What a table of interventions achieves from a rest drawn among <paramref name="starts"/>; length and cost are means over the successes.
    /// </summary>
    public (double Chance, double Length, double Cost) Follow(IReadOnlyDictionary<int, int> table, int[] starts, Func<int, bool> isGoal, int horizon)
    {
        var now = starts.ToDictionary(rest => rest, _ => (Mass: 1.0 / starts.Length, Spent: 0.0));
        double chance = 0, length = 0, cost = 0;
        for (int made = 0; made <= horizon && now.Values.Sum(here => here.Mass) > 1e-14; made++)
        {
            var next = new Dictionary<int, (double Mass, double Spent)>();
            foreach (var (rest, (mass, spent)) in now)
            {
                if (isGoal(rest)) (chance, length, cost) = (chance + mass, length + made * mass, cost + spent);
                if (isGoal(rest) || !table.TryGetValue(rest, out int mask)) continue;
                foreach (var (to, share) in Outcomes(rest, mask))
                    next[to] = (next.GetValueOrDefault(to).Mass + share * mass,
                        next.GetValueOrDefault(to).Spent + share * (spent + mass * CostOf(mask)));
            }
            now = next;
        }
        return (chance, length / chance, cost / chance);
    }

    private double CostOf(int mask) => Costs?.Where((_, i) => (mask >> i & 1) == 1).Sum() ?? 1;

    // An intervention that changes nothing is made again, hence the division by the chance of leaving.
    private double[] Iterate(double[] values, int[][] masks, Func<int, int, double> price, Func<IEnumerable<double>, double> pick)
    {
        for (double change = 1; change > 1e-11;)
        {
            change = 0;
            foreach (int rest in All.Where(rest => masks[rest].Length > 0))
            {
                double value = pick(masks[rest].Select(mask =>
                {
                    var away = Outcomes(rest, mask).Where(outcome => outcome.Key != rest).ToArray();
                    return (price(rest, mask) + away.Sum(outcome => outcome.Value * values[outcome.Key])) / away.Sum(outcome => outcome.Value);
                }));
                (change, values[rest]) = (Math.Max(change, Math.Abs(value - values[rest]) / Math.Max(1, value)), value);
            }
        }
        return values;
    }

    /// <summary>A place where the cell rests: what is seen of it, its attractor's number and pattern, its states and their shares.</summary>
    internal sealed record Spot(string View, int Owner, string Pattern, int[] States, double[] Shares);
}
