namespace PbnStac.Control.Screens;

/// <summary>What became of the independent cells that were given one set.</summary>
/// <param name="sums">For each readout, the sum of the cells' long-run means, and then the sum of their squares.</param>
internal sealed class FateTally(double[] sums)
{
    public int Cells { get; set; }

    /// <summary>The cells that ended with the markers steady.</summary>
    public int Successes { get; set; }

    /// <summary>The cells that were judged by watching, because a marker or readout stayed free in their trap space.</summary>
    public int Oscillating { get; set; }

    /// <summary>The cells that may still have been on their way when their simulation ended.</summary>
    public int Unsettled { get; set; }

    /// <summary>At most so many cells are counted as successes without proof.</summary>
    public int DoubtfulSuccesses { get; set; }

    /// <summary>At most so many are counted as failures without proof.</summary>
    public int DoubtfulFailures { get; set; }

    public double[] Sums => sums;

    public int ReadoutCount => sums.Length / 2;

    public double Share => Successes / (double)Cells;

    public static FateTally Empty(int readouts) => new(readouts == 0 ? [] : new double[2 * readouts]);

    public static FateTally ReadFrom(BinaryReader reader)
    {
        FateTally tally = Empty(reader.Read7BitEncodedInt());
        tally.Cells = reader.Read7BitEncodedInt();
        tally.Successes = reader.Read7BitEncodedInt();
        tally.Oscillating = reader.Read7BitEncodedInt();
        tally.Unsettled = reader.Read7BitEncodedInt();
        tally.DoubtfulSuccesses = reader.Read7BitEncodedInt();
        tally.DoubtfulFailures = reader.Read7BitEncodedInt();
        foreach (ref double sum in tally.Sums.AsSpan()) sum = reader.ReadDouble();
        return tally;
    }

    public void WriteTo(BinaryWriter writer)
    {
        ReadOnlySpan<int> counts = [ReadoutCount, Cells, Successes, Oscillating, Unsettled, DoubtfulSuccesses, DoubtfulFailures];
        foreach (int count in counts) writer.Write7BitEncodedInt(count);
        foreach (double sum in sums) writer.Write(sum);
    }

    public void AddReadout(int readout, double value)
    {
        sums[2 * readout] += value;
        sums[2 * readout + 1] += value * value;
    }

    public void Add(FateTally other)
    {
        Cells += other.Cells;
        Successes += other.Successes;
        Oscillating += other.Oscillating;
        Unsettled += other.Unsettled;
        DoubtfulSuccesses += other.DoubtfulSuccesses;
        DoubtfulFailures += other.DoubtfulFailures;
        for (int i = 0; i < sums.Length; i++) sums[i] += other.Sums[i];
    }

    /// <summary>The Wilson interval, widened so that it holds whichever way the cells go whose fate is not proved.</summary>
    /// <param name="z">Its half-width in standard deviations.</param>
    public Chance Success(double z) => new(
        Share,
        Chance.Of(Math.Max(0, Successes - DoubtfulSuccesses), Cells, z).Low,
        Chance.Of(Math.Min(Cells, Successes + DoubtfulFailures), Cells, z).High,
        Cells);

    public double Mean(int readout) => sums[2 * readout] / Cells;

    /// <summary>The standard error of <see cref="Mean"/>.</summary>
    public double Error(int readout) =>
        Math.Sqrt(Math.Max(0, sums[2 * readout + 1] / Cells - Mean(readout) * Mean(readout)) / Math.Max(1, Cells - 1));
}
