using PbnStac.Models;

namespace PbnStac.Tests.Reference;

/// <summary>Does to a small network by brute force what a lab does: sets or holds genes at any moment, and sees where the cells end.</summary>
/// <remarks>A set of values is a pattern as text. A step's kind is "instant", "temporary" or "permanent".</remarks>
internal sealed class Laboratory(BooleanNetwork network)
{
    private readonly Dictionary<string, StateGraph> graphs = [];
    private readonly Dictionary<(string, int), CellType> types = [];

    public string Nothing { get; } = new('*', network.Genes.Length);

    public CellType[] Types => TypesUnder(Nothing);

    public static string With(string states, string values) => string.Concat(states.Zip(values, (own, given) => given == '*' ? own : given));

    /// <summary>Each state of a pattern, equally likely.</summary>
    public Dictionary<string, double> Uniform(string pattern)
    {
        string[] states = [.. Enumerable.Range(0, GraphUnder(Nothing).Count).Select(GraphUnder(Nothing).Text)
            .Where(state => PlainKernel.Matches(pattern, state))];
        return states.ToDictionary(state => state, _ => 1.0 / states.Length);
    }

    /// <summary>Every cell type in which the cells can end, however rarely, with its chance.</summary>
    /// <param name="cells">The share of the cells in each state.</param>
    /// <param name="kind">The kind of step.</param>
    /// <param name="values">What it gives the genes.</param>
    /// <param name="held">What is held for good already.</param>
    public Dictionary<CellType, double> Treat(Dictionary<string, double> cells, string kind, string values, string held) => kind switch
    {
        "instant" => Settle(cells, values, held),
        "permanent" => Settle(cells, values, With(held, values)),
        _ => Settle(CellsOf(Settle(cells, values, values)), Nothing, Nothing),
    };

    /// <summary>The states of cells that are at rest, at an arbitrary moment.</summary>
    public static Dictionary<string, double> CellsOf(Dictionary<CellType, double> ends) =>
        ends.SelectMany(end => end.Key.Cells.Select(cell => (cell.Key, cell.Value * end.Value))).ToDictionary();

    private Dictionary<CellType, double> Settle(Dictionary<string, double> cells, string values, string held)
    {
        StateGraph graph = GraphUnder(held);
        var start = new double[graph.Count];
        foreach (var (state, share) in cells) start[graph.Number(With(state, values))] += share;
        HashSet<int> possible = graph.Reachable(cells.Keys.Select(state => graph.Number(With(state, values))), _ => false);
        double[] chances = graph.Ends(start);
        return TypesUnder(held).Index().Where(type => possible.Contains(graph.Attractors[type.Index][0]))
            .ToDictionary(type => type.Item, type => chances[type.Index]);
    }

    private StateGraph GraphUnder(string held) =>
        graphs.TryGetValue(held, out StateGraph? known) ? known : graphs[held] = new StateGraph(network.Hold(Pattern.Parse(held)), held);

    private CellType[] TypesUnder(string held) => [.. GraphUnder(held).Attractors.Select((states, number) =>
    {
        if (types.TryGetValue((held, number), out CellType? known)) return known;
        StateGraph graph = GraphUnder(held);
        double[] shares = states.Length == 1 ? graph.At(states[0]) : graph.Stationary(states);
        return types[(held, number)] = new CellType(graph.PatternOf(states), states.ToDictionary(graph.Text, state => shares[state]));
    })];

    /// <summary>An attractor: its pattern, and the share of time in each of its states.</summary>
    internal sealed class CellType(string pattern, Dictionary<string, double> cells)
    {
        public string Pattern => pattern;

        public Dictionary<string, double> Cells => cells;

        public bool Shows(string markers) => PlainKernel.Matches(markers, pattern);
    }
}
