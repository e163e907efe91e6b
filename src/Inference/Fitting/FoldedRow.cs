namespace PbnStac.Inference.Fitting;

/// <summary>A binarised row packed into bits, with the samples dealt in turn to the folds of the cross-validation.</summary>
/// <remarks>Each fold has words of its own, so that counting a fold needs no mask.</remarks>
internal sealed class FoldedRow
{
    private const int MostFolds = 10;

    public FoldedRow(bool?[] values)
    {
        (Samples, Folds) = (values.Length, Math.Min(MostFolds, values.Length));
        WordsPerFold = ((values.Length - 1) / Folds >> 6) + 1;
        (On, Off) = (new ulong[Folds * WordsPerFold], new ulong[Folds * WordsPerFold]);
        (OnCounts, OffCounts) = (new int[Folds], new int[Folds]);
        for (int sample = 0; sample < values.Length; sample++)
        {
            if (values[sample] is not bool on) continue;
            (int place, int fold) = Math.DivRem(sample, Folds);
            (on ? On : Off)[fold * WordsPerFold + (place >> 6)] |= 1UL << place;
            (on ? OnCounts : OffCounts)[fold]++;
        }
        (OnCount, OffCount) = (OnCounts.Sum(), OffCounts.Sum());
    }

    public int Samples { get; }

    public int Folds { get; }

    public int WordsPerFold { get; }

    public ulong[] On { get; }

    public ulong[] Off { get; }

    public int[] OnCounts { get; }

    public int[] OffCounts { get; }

    public int OnCount { get; }

    public int OffCount { get; }

    /// <summary>The errors in one fold of the constant that is best over all samples.</summary>
    public int ConstantErrors(int fold) => OnCount > OffCount ? OffCounts[fold] : OnCounts[fold];
}
