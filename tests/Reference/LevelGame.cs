namespace PbnStac.Tests.Reference;

/// <summary>Interventions on a <see cref="LevelNetwork"/>, by brute force. An attractor is known by its number in <see cref="Attractors"/>.</summary>
internal sealed class LevelGame
{
    private readonly LevelNetwork network;
    private readonly Dictionary<string, int> attractorOf;
    private readonly Dictionary<string, double[]> ends = [];

    public LevelGame(LevelNetwork network)
    {
        this.network = network;
        Attractors = network.Attractors();
        attractorOf = Attractors.SelectMany((states, number) => states.Select(state => (state, number))).ToDictionary();
    }

    public List<string[]> Attractors { get; }

    public static string Set(string state, IEnumerable<(int Gene, int Level)> levels) =>
        levels.Aggregate(state, (so, one) => LevelNetwork.With(so, one.Gene, one.Level));

    /// <summary>The chance of ending in each attractor.</summary>
    public double[] Ends(string state)
    {
        if (ends.TryGetValue(state, out double[]? known)) return known;
        var chances = new double[Attractors.Count];
        foreach ((string end, double chance) in network.FirstMet([state], attractorOf.Keys.ToHashSet())) chances[attractorOf[end]] += chance;
        return ends[state] = chances;
    }

    /// <summary>The same where some genes are held until the cell has settled, and released at an arbitrary moment.</summary>
    public double[] EndsAfterHolding(string state, (int Gene, int Level)[] holds)
    {
        LevelNetwork held = holds.Aggregate(network, (so, hold) => so.Holding(hold.Gene));
        return Mix(Settle(held, new() { [Set(state, holds)] = 1 }).Select(moment => (Ends(moment.Key), moment.Value)));
    }

    /// <summary>The share of cells in each state at an arbitrary moment, long after they were in the given ones.</summary>
    public static Dictionary<string, double> Settle(LevelNetwork network, Dictionary<string, double> cells)
    {
        List<string[]> attractors = network.Attractors(cells.Keys);
        Dictionary<string, double> met = network.FirstMet(cells, attractors.SelectMany(states => states).ToHashSet());
        return (from states in attractors
                let chance = states.Sum(state => met.GetValueOrDefault(state))
                from moment in Stationary(network, states)
                select (moment.Key, chance * moment.Value)).ToDictionary();
    }

    public double[] Mix(IEnumerable<(double[] Ends, double Weight)> parts) =>
        parts.Aggregate(new double[Attractors.Count], (sum, part) => [.. sum.Zip(part.Ends, (so, chance) => so + part.Weight * chance)]);

    /// <summary>For each attractor, the least expected number of instant interventions, each at the best moment.</summary>
    /// <param name="goal">The attractor to arrive in.</param>
    /// <param name="maxGenes">The most genes whose level is set at once.</param>
    /// <param name="failure">What not arriving counts as.</param>
    public double[] Lengths(int goal, int maxGenes, double failure)
    {
        bool IsOneStep(string from, string to) => from.Zip(to).Count(pair => pair.First != pair.Second) is > 0 and int genes && genes <= maxGenes;
        double[][][] moves =
            [.. Attractors.Select(states => network.States.Where(to => states.Any(from => IsOneStep(from, to))).Select(Ends).ToArray())];
        double[] lengths = [.. Attractors.Select((_, number) => number == goal ? 0 : failure)];

        // An intervention is repeated for as long as it leads back to where it began.
        double After(int from, double[] chances) => 1 - chances[from] is > 1e-8 and double leaves
            ? (1 + chances.Select((chance, to) => to == from ? 0 : chance * lengths[to]).Sum()) / leaves
            : failure;
        for (double change = 1; change > 1e-7;)
        {
            change = 0;
            for (int from = 0; from < lengths.Length; from++)
            {
                double best = moves[from].Select(chances => After(from, chances)).Append(lengths[from]).Min();
                change = Math.Max(change, lengths[from] - best);
                lengths[from] = best;
            }
        }
        return lengths;
    }

    /// <summary>The long-run share of time in each state of an attractor, by power iteration.</summary>
    public static Dictionary<string, double> Stationary(LevelNetwork network, string[] states)
    {
        Dictionary<string, List<string>> successors = states.ToDictionary(state => state, network.Successors);
        Dictionary<string, double> shares = states.ToDictionary(state => state, _ => 1.0 / states.Length);
        for (double change = 1; change > 1e-11;)
        {
            Dictionary<string, double> next = new(shares);
            foreach ((string from, string to) in states.SelectMany(from => successors[from].Select(to => (from, to))))
            {
                next[from] -= shares[from] / (network.Size + 1);
                next[to] += shares[from] / (network.Size + 1);
            }
            change = states.Sum(state => Math.Abs(next[state] - shares[state]));
            shares = next;
        }
        return shares;
    }
}
