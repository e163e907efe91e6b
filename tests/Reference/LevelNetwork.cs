using System.Text;
using PbnStac.Models;

namespace PbnStac.Tests.Reference;

/// <summary>A random multi-valued network, solved by brute force on the levels themselves. A state is one digit a gene.</summary>
/// <param name="Highest">Each gene's highest level.</param>
/// <param name="Parents">Each gene's regulators.</param>
/// <param name="Tables">Each gene's target level, by its regulators' digits; empty for an input.</param>
internal sealed record LevelNetwork(int[] Highest, int[][] Parents, Dictionary<string, int>[] Tables)
{
    public int Size => Highest.Length;

    public List<string> States => Contexts([.. Enumerable.Range(0, Size)]);

    /// <summary>Gene 0 always has levels above 1. Half of the rules rise or fall with their regulators, which gives several attractors.</summary>
    public static LevelNetwork Random(int seed, int size)
    {
        var random = new Random(seed);
        int[] highest = [.. Enumerable.Range(0, size).Select(g => random.Next(g == 0 ? 2 : 1, 4))];
        var network = new LevelNetwork(highest, new int[size][], new Dictionary<string, int>[size]);
        for (int g = 0; g < size; g++)
        {
            bool isInput = random.Next(7) == 0, isMonotone = random.Next(2) == 0, falls = random.Next(3) == 0;
            int[] parents = network.Parents[g] = isInput ? [] : [.. random.GetItems([.. Enumerable.Range(0, size)], 2).Distinct()];
            int Monotone(string context) => (int)Math.Round(highest[g] * parents.Select((p, i) => (context[i] - '0') / (double)highest[p]).Average());
            int Target(string context) => !isMonotone ? random.Next(highest[g] + 1) : falls ? highest[g] - Monotone(context) : Monotone(context);
            network.Tables[g] = isInput ? [] : network.Contexts(parents).ToDictionary(context => context, Target);
        }
        return network;
    }

    public static string With(string state, int gene, int level) => $"{state[..gene]}{level}{state[(gene + 1)..]}";

    public static string PatternOf(IEnumerable<string> states) => states.Aggregate((a, b) => string.Concat(a.Zip(b, (x, y) => x == y ? x : '*')));

    public BooleanNetwork Load() => ModelFile.Parse(Sbml()).Network;

    /// <summary>The network in which a gene keeps its level.</summary>
    public LevelNetwork Holding(int gene) => this with { Tables = [.. Tables.Select((table, g) => g == gene ? [] : table)] };

    public int Target(int gene, string state) =>
        Tables[gene].Count == 0 ? state[gene] - '0' : Tables[gene][string.Concat(Parents[gene].Select(parent => state[parent]))];

    /// <summary>The equally likely changes: one gene moves one level toward its target.</summary>
    public List<string> Successors(string state) =>
    [
        .. from gene in Enumerable.Range(0, Size)
           let step = Math.Sign(Target(gene, state) - (state[gene] - '0'))
           where step != 0
           select With(state, gene, state[gene] - '0' + step),
    ];

    public HashSet<string> Reachable(string start)
    {
        HashSet<string> met = [start];
        var open = new Stack<string>(met);
        while (open.TryPop(out string? state))
            foreach (string next in Successors(state).Where(met.Add)) open.Push(next);
        return met;
    }

    /// <summary>The attractors that can be reached from some states, by default from any; each in order.</summary>
    public List<string[]> Attractors(IEnumerable<string>? starts = null)
    {
        var ahead = new Dictionary<string, HashSet<string>>();
        HashSet<string> Ahead(string state) => ahead.TryGetValue(state, out var known) ? known : ahead[state] = Reachable(state);
        IEnumerable<string> candidates = starts?.SelectMany(Ahead).Distinct() ?? States;
        return [.. candidates.Where(state => Ahead(state).All(other => Ahead(other).Contains(state)))
            .Select(state => Ahead(state).Order(StringComparer.Ordinal).ToArray()).DistinctBy(states => states[0])];
    }

    /// <summary>The chance of each of <paramref name="stops"/> being the first that is met, from starts that are equally likely.</summary>
    public Dictionary<string, double> FirstMet(IReadOnlyCollection<string> starts, IReadOnlySet<string> stops) =>
        FirstMet(starts.ToDictionary(state => state, _ => 1.0 / starts.Count), stops);

    /// <summary>The same from starts with the given chances.</summary>
    public Dictionary<string, double> FirstMet(Dictionary<string, double> starts, IReadOnlySet<string> stops)
    {
        Dictionary<string, double> met = [], moving = starts;
        var successors = new Dictionary<string, List<string>>();
        while (moving.Values.Sum() > 1e-10)
        {
            var next = new Dictionary<string, double>();
            foreach ((string state, double chance) in moving)
            {
                if (stops.Contains(state))
                {
                    met[state] = met.GetValueOrDefault(state) + chance;
                    continue;
                }
                if (!successors.TryGetValue(state, out List<string>? after)) after = successors[state] = Successors(state);
                foreach (string to in after) next[to] = next.GetValueOrDefault(to) + chance / after.Count;
            }
            moving = next;
        }
        return met;
    }

    public string Sbml()
    {
        var text = new StringBuilder("<sbml xmlns:q='http://www.sbml.org/sbml/level3/version1/qual/version1'><model><q:listOfQualitativeSpecies>");
        text.AppendJoin("", Highest.Select((highest, g) => $"<q:qualitativeSpecies id='G{g}' maxLevel='{highest}'/>"));
        text.Append("</q:listOfQualitativeSpecies><q:listOfTransitions>");
        foreach (int g in Enumerable.Range(0, Size).Where(g => Tables[g].Count > 0))
        {
            string Tests(string context) => string.Concat(Parents[g].Select((p, i) => $"<apply><eq/><ci>G{p}</ci><cn>{context[i]}</cn></apply>"));
            IEnumerable<string> terms = Tables[g].Where(row => row.Value != 1).Select(row =>
                $"<q:functionTerm resultLevel='{row.Value}'><math><apply><and/>{Tests(row.Key)}</apply></math></q:functionTerm>");
            text.AppendJoin("", $"<q:transition><q:listOfOutputs><q:output qualitativeSpecies='G{g}'/></q:listOfOutputs><q:listOfFunctionTerms>",
                "<q:defaultTerm resultLevel='1'/>", string.Concat(terms), "</q:listOfFunctionTerms></q:transition>");
        }
        return text.Append("</q:listOfTransitions></model></sbml>").ToString();
    }

    /// <summary>Even genes are written with parameters, and odd ones with expressions.</summary>
    public string Ginml()
    {
        string Parameter(int g, string context, int level) => $"<parameter val='{level}' idActiveInteractions='"
            + string.Concat(Parents[g].Select((p, i) => context[i] == '0' ? "" : $" G{p}:G{g}:{context[i]}")) + "'/>";
        string Value(int g, string context, int level) => $"<value val='{level}'><exp str='"
            + string.Join(" &amp; ", Parents[g].Select((p, i) => context[i] == '0' ? $"!G{p}" : $"G{p}:{context[i]}")) + "'/></value>";
        string Node(int g) => $"<node id='G{g}' maxvalue='{Highest[g]}' input='{Tables[g].Count == 0}'>"
            + string.Concat(Tables[g].Where(row => row.Value > 0)
                .Select(row => g % 2 == 0 ? Parameter(g, row.Key, row.Value) : Value(g, row.Key, row.Value)))
            + "</node>" + string.Concat(Parents[g].Select(p => Edge(p, g)));
        string Edge(int from, int to) => $"<edge id='G{from}:G{to}' from='G{from}' to='G{to}' effects='"
            + string.Join(' ', Enumerable.Range(1, Highest[from]).Select(level => $"{level}:dual")) + "'/>";
        return $"<gxl><graph>{string.Concat(Enumerable.Range(0, Size).Select(Node))}</graph></gxl>";
    }

    private List<string> Contexts(int[] genes) => genes.Aggregate(
        new List<string> { "" }, (heads, gene) =>
            [.. heads.SelectMany(head => Enumerable.Range(0, Highest[gene] + 1).Select(level => $"{head}{level}"))]);
}
