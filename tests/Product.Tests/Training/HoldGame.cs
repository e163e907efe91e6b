using PbnStac.Models;
using PbnStac.Tests.Reference;
using CellType = PbnStac.Tests.Reference.Laboratory.CellType;

namespace PbnStac.Product.Tests.Training;

/// <summary>Temporary holds between all the attractors of a small network, solved by brute force.</summary>
internal sealed class HoldGame
{
    private const double Failure = 1e5;

    private readonly Dictionary<(CellType, string), Dictionary<CellType, double>> ends = [];
    private readonly Laboratory lab;

    public HoldGame(BooleanNetwork network, int mostGenes)
    {
        lab = new Laboratory(network);
        Types = lab.Types;
        IEnumerable<string> all = [""];
        foreach (Gene _ in network.Genes) all = [.. all.SelectMany(start => "*01".Select(value => start + value))];
        Holds = [.. all.Where(values => values.Count(value => value != '*') is > 0 and int genes && genes <= mostGenes)];
    }

    public CellType[] Types { get; }

    public string[] Holds { get; }

    public Dictionary<CellType, double> Ends(CellType from, string holds) => ends.TryGetValue((from, holds), out var known)
        ? known
        : ends[(from, holds)] = lab.Treat(from.Cells, "temporary", holds, lab.Nothing);

    /// <summary>For each ordered pair, the least expected number of steps; infinite where no strategy arrives for certain.</summary>
    public double[] BestLengths() => [.. Types.SelectMany(goal => LengthsTo(goal).Where(type => type.Key != goal).Select(type => type.Value))];

    // Value iteration from above, with the repeats of a step solved for.
    private Dictionary<CellType, double> LengthsTo(CellType goal)
    {
        Dictionary<CellType, double> lengths = Types.ToDictionary(type => type, type => type == goal ? 0 : Failure);
        double LengthWith(CellType from, string holds)
        {
            var leaving = Ends(from, holds).Where(end => end.Key != from).ToArray();
            return (1 + leaving.Sum(end => end.Value * lengths[end.Key])) / leaving.Sum(end => end.Value);
        }

        for (double change = 1; change > 1e-9;)
        {
            double before = lengths.Values.Sum();
            foreach (CellType from in Types) lengths[from] = Math.Min(lengths[from], Holds.Min(holds => LengthWith(from, holds)));
            change = before - lengths.Values.Sum();
        }
        return lengths.ToDictionary(type => type.Key, type => type.Value > Failure / 1000 ? double.PositiveInfinity : type.Value);
    }
}
