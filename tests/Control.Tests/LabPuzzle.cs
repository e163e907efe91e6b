using System.Numerics;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;
using static PbnStac.Tests.Reference.Laboratory;

namespace PbnStac.Control.Tests;

/// <summary>A seeded question on a network rich in oscillations, with what brute force says of it.</summary>
internal sealed class LabPuzzle
{
    private const int Genes = 6;

    private readonly Dictionary<CellType, List<Dictionary<CellType, double>>> steps = [];

    public LabPuzzle(int seed, PerturbationKind kind)
    {
        var random = new Random(seed);
        do
        {
            int drawn = random.Next();
            Network = Networks.Of(seed % 4 == 3 ? Networks.Random(drawn, Genes, seed % 8 == 3) : Oscillators.Random(drawn, Genes, seed % 2 == 1));
            Lab = new Laboratory(Network);
        }
        while (Lab.Types.Length is < 2 or > 8 || Lab.Types.DistinctBy(type => type.Pattern).Count() < 2
            || Lab.Types.Any(type => type.Pattern == Lab.Nothing));

        string MarkerOf(CellType type)
        {
            int gene = random.GetItems([.. Enumerable.Range(0, Genes).Where(g => type.Pattern[g] != '*')], 1)[0];
            return string.Concat(type.Pattern.Select((value, g) => g == gene ? value : '*'));
        }

        CellType target = random.GetItems(Lab.Types, 1)[0];
        To = MarkerOf(target);
        string avoided = MarkerOf(random.GetItems(Lab.Types, 1)[0]);
        Avoid = random.Next(3) == 0 && !target.Shows(avoided) ? [avoided] : [];
        Limits = new Limits
        {
            Perturbation = kind,
            MaxFlips = 1 + random.Next(2),
            MaxSteps = random.Next(3) == 0 ? 1 + random.Next(3) : 100,
            Forbidden = [.. Enumerable.Range(0, Genes).Where(g => random.Next(To[g] == '*' ? 4 : 2) == 0).Select(g => new GeneId(g))],
            OnlyValues = random.Next(5) == 0 ? Pattern.Parse(new string(random.Next(2) == 0 ? '0' : '1', Genes)) : null,
            Avoid = [.. Avoid.Select(Pattern.Parse)],
        };

        // Two thirds go the way of large networks, by decision diagrams; half of those with simulated moments.
        Thresholds small = new() { MostStatesEnumerated = 1, MostStatesSolved = 1, MostGenesEnumerated = 0 };
        if (seed % 3 == 1) CompiledNetwork.Of(Network).Thresholds = small;
        if (seed % 3 == 2) CompiledNetwork.Of(Network).Thresholds = small with { MostStatesSolved = 4096 };
    }

    public BooleanNetwork Network { get; }

    public Laboratory Lab { get; }

    public string To { get; }

    public string[] Avoid { get; }

    public Limits Limits { get; }

    public string Kind => Limits.Perturbation.ToString().ToLowerInvariant();

    public bool IsAvoided(CellType type) => Avoid.Any(type.Shows);

    /// <summary>Every set of values that one step may give.</summary>
    public IEnumerable<string> Sets() =>
        from genes in Enumerable.Range(1, (1 << Genes) - 1)
        where BitOperations.PopCount((uint)genes) <= Limits.MaxFlips && !Limits.Forbidden.Any(gene => (genes >> gene.Index & 1) == 1)
        from ones in Enumerable.Range(0, 1 << Genes)
        where (ones & ~genes) == 0
        let values = string.Concat(Enumerable.Range(0, Genes).Select(g => (genes >> g & 1) == 0 ? '*' : (ones >> g & 1) == 1 ? '1' : '0'))
        where Limits.OnlyValues is null || PlainKernel.Matches(values, Limits.OnlyValues.ToString())
        select values;

    /// <summary>The best chance with so many steps left, for someone who sees every cell type and may wait for any phase before a flip.</summary>
    public Dictionary<CellType, double> BestChances(int stepsLeft)
    {
        Dictionary<CellType, double> chances = Lab.Types.ToDictionary(type => type, type => type.Shows(To) ? 1.0 : 0);
        for (int left = 0; left < stepsLeft; left++)
        {
            double Best(CellType type) =>
                SafeSteps(type).Select(ends => ends.Sum(end => Math.Max(1e-100, end.Value) * chances[end.Key])).Append(chances[type]).Max();
            chances = Lab.Types.ToDictionary(type => type, Best);
        }
        return chances;
    }

    private List<Dictionary<CellType, double>> SafeSteps(CellType type)
    {
        if (steps.TryGetValue(type, out var known)) return known;
        Dictionary<string, double>[] moments =
            Kind == "instant" ? [.. type.Cells.Keys.Select(state => new Dictionary<string, double> { [state] = 1 })] : [type.Cells];
        var all = moments.SelectMany(cells => Sets().Select(set => Lab.Treat(cells, Kind, set, Lab.Nothing)));
        return steps[type] = [.. all.Where(ends => !ends.Keys.Any(IsAvoided))];
    }
}
