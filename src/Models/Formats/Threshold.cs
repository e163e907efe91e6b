namespace PbnStac.Models.Formats;

/// <summary>Writes "at least k of these are true" with AND and OR.</summary>
/// <remarks>Halving keeps a majority of 40 to tens of thousands of terms, where listing the subsets takes 10^12.</remarks>
internal static class Threshold
{
    public static void AtLeast(long k, ReadOnlySpan<int[]> operands, Action<int[]> emit)
    {
        if (k <= 0 || k > operands.Length) emit([k <= 0 ? Expression.True : Expression.False]);
        else if (operands.Length == 1) emit(operands[0]);
        else
        {
            ReadOnlySpan<int[]> left = operands[..(operands.Length / 2)], right = operands[left.Length..];
            long fewest = Math.Max(0, k - right.Length), most = Math.Min(k, left.Length);
            for (long fromLeft = fewest; fromLeft <= most; fromLeft++)
            {
                if (fromLeft > 0) AtLeast(fromLeft, left, emit);
                if (fromLeft < k) AtLeast(k - fromLeft, right, emit);
                if (fromLeft > 0 && fromLeft < k) emit([Expression.And]);
                if (fromLeft > fewest) emit([Expression.Or]);
            }
        }
    }
}
