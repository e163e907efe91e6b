using System.Runtime.CompilerServices;
using PbnStac.Dynamics.Simulation.Wide;
using PbnStac.Models;

namespace PbnStac.Control.Screens;

/// <summary>Looks at the lanes after each sweep: has a marker been wrong, and how often has each gene of a readout been on?</summary>
internal sealed class MarkerWatch
{
    // Each count is a binary number with a row for each digit, so that adding 1 to all lanes takes a few instructions.
    private const int Digits = 32;

    private readonly WideLanes lanes;
    private readonly Pattern target;
    private readonly int[] markers;
    private readonly int[] counted;
    private readonly LaneRows missed = new(1);
    private readonly LaneRows counts;
    private int looks;

    public MarkerWatch(WideLanes lanes, Pattern target, int[] counted)
    {
        this.lanes = lanes;
        this.target = target;
        this.counted = counted;
        markers = target.HeldGenes();
        counts = new LaneRows(counted.Length * Digits);
    }

    public void Clear()
    {
        looks = 0;
        missed.All.Clear();
        counts.All.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Look()
    {
        looks++;
        int words = lanes.VectorsInUse * LaneRows.Words / LaneRows.Vectors;
        Span<ulong> misses = missed[0][..words];
        foreach (int marker in markers)
        {
            ulong wanted = target.Values[marker] ? ulong.MaxValue : 0;
            Span<ulong> values = lanes.Values[marker];
            for (int w = 0; w < misses.Length; w++) misses[w] |= values[w] ^ wanted;
        }
        for (int i = 0; i < counted.Length; i++) Increment(counts.All[(i * Digits * LaneRows.Words)..], lanes.Values[counted[i]][..words]);
    }

    /// <summary>Whether the lane had every marker at every look.</summary>
    public bool WasSteady(int lane) => !missed.Get(0, lane);

    /// <summary>The share of looks at which one of the counted genes, given by its place among them, was on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ShareOn(int place, int lane)
    {
        int count = 0;
        for (int digit = 0; looks >> digit > 0; digit++) count |= (counts.Get(place * Digits + digit, lane) ? 1 : 0) << digit;
        return count / (double)looks;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Increment(Span<ulong> digits, ReadOnlySpan<ulong> where)
    {
        int length = 32 - int.LeadingZeroCount(looks);
        for (int w = 0; w < where.Length; w++)
        {
            ulong carry = where[w];
            for (int digit = 0; digit < length; digit++)
            {
                ref ulong bits = ref digits[digit * LaneRows.Words + w];
                (bits, carry) = (bits ^ carry, bits & carry);
            }
        }
    }
}
