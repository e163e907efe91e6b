using System.Collections.Immutable;

namespace PbnStac.Inference.Fitting;

/// <summary>One row of measurements as on, off or (null) missing.</summary>
/// <param name="Values">One a sample.</param>
/// <param name="MedianIsOn">The median was also the highest value, so values equal to it count as on.</param>
internal sealed record BinaryRow(bool?[] Values, bool MedianIsOn = false)
{
    public bool Varies => Values.Contains(true) && Values.Contains(false);

    /// <summary>On above the median of the measured values; NaN is missing.</summary>
    public static BinaryRow AtMedian(ImmutableArray<double> levels)
    {
        double[] sorted = [.. levels.Where(level => !double.IsNaN(level)).Order()];
        // No value lies between the two middle ones, so the lower of them splits as their mean does.
        double median = sorted[(sorted.Length - 1) / 2];
        // Otherwise a gene that is 1 in most samples of 0/1 data would be off in all of them.
        bool medianIsOn = median == sorted[^1] && median > sorted[0];
        return new([.. levels.Select(level => double.IsNaN(level) ? (bool?)null : medianIsOn ? level >= median : level > median)], medianIsOn);
    }
}
