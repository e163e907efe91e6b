using System.Runtime.CompilerServices;

namespace PbnStac.Inference.Fitting;

/// <summary>A weighted sum of three parents plus an intercept. Parent i is bit i of a pattern of their values.</summary>
internal readonly record struct LinearPredictor(double First, double Second, double Third, double Intercept)
{
    public const int Parents = 3, Patterns = 1 << Parents;

    private const int Terms = Parents + 1;

    // Sums that are exactly at a threshold are common (an AND of three genes gives one), and must not depend on rounding.
    private const double Tolerance = 1e-9;

    private static readonly double[][] NullSpaces = [.. Enumerable.Range(0, 1 << Patterns).Select(NullSpaceProjector)];

    /// <summary>The fitted value, rounded with halves up.</summary>
    public bool Predicts(int pattern) => Sum(pattern) + Intercept >= 0.5 - Tolerance;

    /// <summary>The value that the paper's simulator gives: the intercept counts only while the gene is on, and the threshold is 0.</summary>
    public bool PredictsAsInPaper(int pattern, bool own) => Sum(pattern) + (own ? Intercept : 0) >= -Tolerance;

    public double Value(int pattern) => Sum(pattern) + Intercept;

    /// <summary>Least squares, given how often the gene is off and on under each pattern. Of equal fits, the one with the least weights.</summary>
    /// <remarks>Written out because a search makes millions of these fits, and a matrix library allocates for each.</remarks>
    public static LinearPredictor Fit(ReadOnlySpan<int> off, ReadOnlySpan<int> on)
    {
        Span<double> gram = stackalloc double[Terms * Terms], weights = stackalloc double[Terms];
        int seen = 0;
        for (int pattern = 0; pattern < Patterns; pattern++)
            if (off[pattern] + on[pattern] > 0) seen |= 1 << pattern;
        // Adding the projector onto its null space makes the Gram matrix regular, and the solution is the pseudo-inverse's.
        NullSpaces[seen].CopyTo(gram);
        for (int pattern = 0; pattern < Patterns; pattern++)
            for (int i = 0; i < Terms; i++)
            {
                if (Term(pattern, i) == 0) continue;
                weights[i] += on[pattern];
                for (int j = 0; j < Terms; j++) gram[i * Terms + j] += Term(pattern, j) * (off[pattern] + on[pattern]);
            }

        // Positive definite, so elimination needs no pivoting.
        for (int i = 0; i < Terms; i++)
            for (int row = i + 1; row < Terms; row++)
            {
                double factor = gram[row * Terms + i] / gram[i * Terms + i];
                for (int j = i; j < Terms; j++) gram[row * Terms + j] -= factor * gram[i * Terms + j];
                weights[row] -= factor * weights[i];
            }
        for (int i = Terms - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < Terms; j++) weights[i] -= gram[i * Terms + j] * weights[j];
            weights[i] /= gram[i * Terms + i];
        }
        return new(weights[0], weights[1], weights[2], weights[3]);
    }

    private double Sum(int pattern) => First * (pattern & 1) + Second * (pattern >> 1 & 1) + Third * (pattern >> 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Term(int pattern, int term) => (pattern | Patterns) >> term & 1;

    /// <summary>The identity less the projector onto the patterns in the set <paramref name="seen"/>, by Gram-Schmidt.</summary>
    private static double[] NullSpaceProjector(int seen)
    {
        double[] projector = [.. Enumerable.Range(0, Terms * Terms).Select(k => k / Terms == k % Terms ? 1.0 : 0)];
        foreach (int pattern in Enumerable.Range(0, Patterns).Where(pattern => (seen >> pattern & 1) != 0))
        {
            double[] rest = [.. projector.Chunk(Terms).Select(row => row.Select((entry, j) => entry * Term(pattern, j)).Sum())];
            double squaredLength = rest.Sum(entry => entry * entry);
            if (squaredLength < Tolerance) continue;
            for (int k = 0; k < projector.Length; k++) projector[k] -= rest[k / Terms] * rest[k % Terms] / squaredLength;
        }
        return projector;
    }
}
