using PbnStac.Models;

namespace PbnStac.Tests.Reference;

/// <summary>A network's whole Markov chain, solved by brute force. Bit i of a state's number is the i-th moving gene.</summary>
internal sealed class StateGraph
{
    private readonly string space;
    private readonly double[][] rates;

    /// <param name="network">The network.</param>
    /// <param name="space">A trap space, with * for the genes that move; by default all do.</param>
    public StateGraph(BooleanNetwork network, string? space = null)
    {
        this.space = space ??= new string('*', network.Genes.Length);
        Moving = [.. Enumerable.Range(0, space.Length).Where(g => space[g] == '*')];
        rates = [.. Enumerable.Range(0, Count).Select(state =>
        {
            double[] chances = PlainKernel.FlipChances(network, Text(state));
            Assert.True(chances.Index().All(gene => gene.Item == 0 || space[gene.Index] == '*'), "The space is no trap space.");
            return Array.ConvertAll(Moving, gene => chances[gene]);
        })];
        Attractors = [.. FindAttractors()];
    }

    public int[] Moving { get; }

    public int Count => 1 << Moving.Length;

    /// <summary>The bottom strongly connected components.</summary>
    public int[][] Attractors { get; }

    public string Text(int state)
    {
        char[] text = space.ToCharArray();
        foreach (var (i, gene) in Moving.Index()) text[gene] = (state >> i & 1) == 1 ? '1' : '0';
        return new string(text);
    }

    public int Number(string state) => Moving.Select((gene, i) => state[gene] == '1' ? 1 << i : 0).Sum();

    public string PatternOf(IEnumerable<int> states) =>
        states.Select(Text).Aggregate((a, b) => string.Concat(a.Zip(b, (x, y) => x == y ? x : '*')));

    /// <summary>The states that can follow <paramref name="starts"/>, going no further than those where <paramref name="stops"/> holds.</summary>
    public HashSet<int> Reachable(IEnumerable<int> starts, Func<int, bool> stops) =>
        Closure(starts, state => stops(state) ? [] : Bits().Where(i => rates[state][i] > 0).Select(i => state ^ (1 << i)));

    /// <summary>The distribution after one more step, which may change nothing.</summary>
    public double[] AfterStep(double[] before) => Advance(before, _ => space.Length);

    /// <summary>The distribution after one more change of state; fixed points stay.</summary>
    public double[] AfterJump(double[] before) => Advance(before, state => rates[state].Sum());

    public double[] At(int state) => [.. Enumerable.Range(0, Count).Select(other => other == state ? 1.0 : 0)];

    /// <summary>The chance of each state's being the first one met of those marked in <paramref name="stops"/>.</summary>
    public double[] FirstMet(double[] start, bool[] stops)
    {
        double[] mass = [.. start];
        for (double moved = 1; moved > 1e-14;)
        {
            moved = 0;
            for (int state = 0; state < Count; state++)
            {
                if (stops[state] || mass[state] == 0) continue;
                double total = rates[state].Sum();
                for (int i = 0; i < Moving.Length; i++) mass[state ^ (1 << i)] += mass[state] * rates[state][i] / total;
                (moved, mass[state]) = (moved + mass[state], 0);
            }
        }
        return mass;
    }

    /// <summary>The chance of ending in each of <see cref="Attractors"/>.</summary>
    public double[] Ends(double[] start)
    {
        var stops = new bool[Count];
        foreach (int state in Attractors.SelectMany(states => states)) stops[state] = true;
        double[] met = FirstMet(start, stops);
        return Array.ConvertAll(Attractors, states => states.Sum(state => met[state]));
    }

    /// <summary>The long-run share of time in each state, by power iteration on a lazy form of the chain.</summary>
    public double[] Stationary(int[] attractor)
    {
        var shares = new double[Count];
        foreach (int state in attractor) shares[state] = 1.0 / attractor.Length;
        double pace = 1.2 * attractor.Max(state => rates[state].Sum());
        for (double change = 1; change > 1e-13;)
        {
            double[] next = Advance(shares, _ => pace);
            (change, shares) = (attractor.Sum(state => Math.Abs(next[state] - shares[state])), next);
        }
        return shares;
    }

    public int[] PseudoAttractor(int[] attractor)
    {
        double[] shares = Stationary(attractor);
        return Array.FindAll(attractor, state => shares[state] * attractor.Length > 1 - 1e-8);
    }

    private IEnumerable<int> Bits() => Enumerable.Range(0, Moving.Length);

    private double[] Advance(double[] before, Func<int, double> pace)
    {
        double[] after = [.. before];
        for (int state = 0; state < before.Length; state++)
        {
            if (before[state] == 0 || pace(state) is not (> 0 and double divisor)) continue;
            for (int i = 0; i < Moving.Length; i++)
            {
                double flow = before[state] * rates[state][i] / divisor;
                after[state] -= flow;
                after[state ^ (1 << i)] += flow;
            }
        }
        return after;
    }

    // A state is in an attractor when all that it can reach can reach it back.
    private IEnumerable<int[]> FindAttractors()
    {
        var explained = new HashSet<int>();
        for (int root = 0; root < Count; root++)
        {
            for (int state = root; !explained.Contains(root);)
            {
                HashSet<int> ahead = Reachable([state], _ => false);
                HashSet<int> behind = Closure([state], to => Bits().Where(i => rates[to ^ (1 << i)][i] > 0).Select(i => to ^ (1 << i)));
                if (ahead.IsSubsetOf(behind))
                {
                    explained.UnionWith(behind);
                    yield return [.. ahead.Order()];
                }
                else state = ahead.Except(behind).Last();
            }
        }
    }

    private static HashSet<int> Closure(IEnumerable<int> starts, Func<int, IEnumerable<int>> neighbours)
    {
        HashSet<int> met = [.. starts];
        var open = new Queue<int>(met);
        while (open.TryDequeue(out int state))
            foreach (int next in neighbours(state).Where(met.Add)) open.Enqueue(next);
        return met;
    }
}
