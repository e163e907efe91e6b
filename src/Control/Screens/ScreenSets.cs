using PbnStac.Control.Holds;
using PbnStac.Control.Problems;
using PbnStac.Models;

namespace PbnStac.Control.Screens;

/// <summary>The sets that a screen tries. A set is a rising array of positions in <see cref="Holds"/>.</summary>
/// <remarks>A hold is idle if its gene can affect neither a marker nor a readout. Only sets without one are simulated.</remarks>
internal sealed class ScreenSets
{
    private const double MostSets = 1e10;

    private readonly int[][] literals;
    private readonly int[] active, idle;
    private readonly double[] costs;

    // Element k counts the sets of up to k idle holds, the empty one included.
    private readonly long[] idleSetsUpTo;

    /// <exception cref="InputException">The limits allow no set, or too many.</exception>
    public ScreenSets(BooleanNetwork network, Limits limits, Subnetwork relevant)
    {
        var allowed = new ControlOptions { Limits = limits };
        Holds =
        [
            .. from gene in network.Components
               where gene.Positions.All(position => network.Held.Free[position])
               from level in Enumerable.Range(0, gene.MaxLevel + 1)
               let hold = new Hold(gene, level)
               where allowed.Allows(hold)
               select hold,
        ];
        if (Holds.Length == 0) throw new InputException("No gene may be held, so there is nothing to screen.");
        MostGenes = limits.MaxFlips;
        costs = Array.ConvertAll(Holds, hold => limits.Costs.IsEmpty ? 1 : limits.Costs[hold.Gene.First]);
        literals = Array.ConvertAll(Holds, hold => LiteralsOf(hold, relevant));
        int[] all = [.. Enumerable.Range(0, Holds.Length)];
        active = Array.FindAll(all, hold => !IsIdle(hold));
        idle = Array.FindAll(all, IsIdle);

        double count = CountUpTo(all, MostGenes) - 1;
        if (count > MostSets)
            throw new InputException($"There are {count:0.0e0} sets of up to {MostGenes} genes, and a screen takes {MostSets:0e0}. "
                + "Lower --max-genes, or choose genes with --allow or --only.");
        Count = (long)count;
        SimulatedCount = (long)CountUpTo(active, MostGenes);
        idleSetsUpTo = [.. Enumerable.Range(0, MostGenes + 1).Select(size => (long)CountUpTo(idle, size))];
    }

    /// <summary>In the model's order.</summary>
    public Hold[] Holds { get; }

    public int MostGenes { get; }

    /// <summary>All sets but the empty one.</summary>
    public long Count { get; }

    /// <summary>The number of <see cref="Simulated"/> sets.</summary>
    public long SimulatedCount { get; }

    public IEnumerable<Component> IdleGenes => idle.Select(hold => Holds[hold].Gene).Distinct();

    /// <summary>The sets without an idle hold, smallest first, from the empty one on.</summary>
    public IEnumerable<int[]> Simulated() => Enumerable.Range(0, MostGenes + 1).SelectMany(size => Combinations(active, size));

    public IEnumerable<int[]> IdleSets(int size) => Combinations(idle, size);

    /// <summary>The sets that differ from a simulated one by idle holds alone, itself included unless it is empty.</summary>
    public long CountLike(int[] set) => idleSetsUpTo[MostGenes - set.Length] - (set.Length == 0 ? 1 : 0);

    public bool IsIdle(int hold) => literals[hold].Length == 0;

    public double CostOf(int[] set)
    {
        double cost = 0;
        foreach (int hold in set) cost += costs[hold];
        return cost;
    }

    /// <summary>The set as a <see cref="ScreenJob"/> has it.</summary>
    public int[] LiteralsOf(int[] set) => [.. set.SelectMany(hold => literals[hold])];

    private static int[] LiteralsOf(Hold hold, Subnetwork relevant) => relevant.NumberOf(hold.Gene.First) < 0
        ? []
        : [.. hold.Gene.At(hold.Level).Select(value => 2 * relevant.NumberOf(value.Gene) + (value.On ? 1 : 0))];

    private double CountUpTo(int[] holds, int most)
    {
        var bySize = new double[most + 1];
        bySize[0] = 1;
        foreach (int levels in holds.CountBy(hold => Holds[hold].Gene).Select(gene => gene.Value))
            for (int size = most; size > 0; size--) bySize[size] += levels * bySize[size - 1];
        return bySize.Sum();
    }

    /// <summary>Each choice of so many of the holds, no two of one gene. The holds of a gene are neighbours.</summary>
    private IEnumerable<int[]> Combinations(int[] holds, int size) => size == 0
        ? [[]]
        : from smaller in Combinations(holds, size - 1)
          from hold in holds.Skip(smaller.Length == 0 ? 0 : Array.BinarySearch(holds, smaller[^1]) + 1)
          where smaller.Length == 0 || Holds[hold].Gene != Holds[smaller[^1]].Gene
          select (int[])[.. smaller, hold];
}
