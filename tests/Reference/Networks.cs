using PbnStac.Models;

namespace PbnStac.Tests.Reference;

/// <summary>Networks made for tests, as lines of BoolNet text.</summary>
internal static class Networks
{
    /// <summary>A cycle through eight states in which all four genes vary.</summary>
    public static readonly string[] Cycle = ["0000", "1000", "1100", "1110", "1111", "0111", "0011", "0001"];

    /// <summary>A cycle through the other eight.</summary>
    public static readonly string[] OtherCycle = ["0101", "1101", "1001", "1011", "1010", "0010", "0110", "0100"];

    public static string Text(IEnumerable<string> rules) =>
        "targets, factors, probabilities\n" + string.Concat(rules.Select(rule => rule.Count(c => c == ',') == 1 ? rule + ", 1\n" : rule + "\n"));

    public static BooleanNetwork Of(params IEnumerable<string> rules) => ModelFile.Parse(Text(rules)).Network;

    public static BooleanNetwork Example(string name) => ModelFile.Load(Repository.Example(name)).Network;

    /// <summary>Genes g0, g1, ... with up to three regulators a rule. Self-activation is common, so that most have several attractors.</summary>
    public static string[] Random(int seed, int genes, bool probabilistic)
    {
        var random = new Random(seed);
        string[][] splits = [["1"], ["1"], ["0.5", "0.5"], ["0.9", "0.1"], ["0.2", "0.3", "0.5"]];
        return [.. Enumerable.Range(0, genes).SelectMany(gene => random.Next(12) == 0
            ? [$"g{gene}, g{gene}"]
            : splits[probabilistic ? random.Next(splits.Length) : 0].Select(chance => $"g{gene}, {Rule(gene)}, {chance}").ToArray())];

        string Rule(int gene) => random.Next(3) == 0 ? $"g{gene} {Operator()} {Term(1 + random.Next(2))}" : Term(1 + random.Next(3));
        string Term(int size) => size == 1 ? $"{(random.Next(5) < 2 ? "!" : "")}g{random.Next(genes)}" : $"({Term(1)} {Operator()} {Term(size - 1)})";
        string Operator() => random.Next(2) == 0 ? "&" : "|";
    }

    /// <summary>Genes that fall to 0 and affect nothing else: they make a model large and leave its behaviour alone.</summary>
    public static IEnumerable<string> Padding(int count) => Enumerable.Range(0, count).Select(i => i % 4 == 0 ? $"pad{i}, 0" : $"pad{i}, pad{i - 1}");

    /// <summary>Genes that copy g0, g1, ... in turn. They keep the number of attractors, and multiply each oscillation's states.</summary>
    public static IEnumerable<string> Echoes(int count, int genes) => Enumerable.Range(0, count).Select(i => $"echo{i}, g{i % genes}");

    /// <summary>Rules for g0, g1, ... that allow just the moves between neighbours in these paths.</summary>
    public static string[] FromPaths(params string[][] paths)
    {
        (string From, string To)[] moves = [.. paths.SelectMany(path => path.Zip(path.Skip(1)))];
        return [.. Enumerable.Range(0, paths[0][0].Length).Select(g =>
        {
            string leaves = AnyOf(moves.Where(move => move.From[g] != move.To[g]).Select(move => move.From));
            return $"g{g}, g{g} & !{leaves} | !g{g} & {leaves}";
        })];
    }

    public static string[] Closed(string[] cycle) => [.. cycle, cycle[0]];

    /// <summary>True in just these states of g0, g1, ...</summary>
    public static string AnyOf(IEnumerable<string> states) =>
        $"({string.Join(" | ", states.Select(state => string.Join(" & ", state.Select((value, g) => $"{(value == '1' ? "" : "!")}g{g}"))).DefaultIfEmpty("0"))})";
}
