using System.Numerics;
using static PbnStac.Inference.Fitting.LinearPredictor;

namespace PbnStac.Inference.Fitting;

/// <summary>Tries every set of parents for one gene: on all samples, and again without each fold of them.</summary>
/// <remarks>
/// Each fold has its own ranking, so the parents and rows that are judged on a fold were chosen without it.
/// Where a parent is missing, a predictor answers with the best constant: all candidates then face the same samples.
/// </remarks>
internal sealed class PredictorSearch
{
    // A table of counts holds the samples where the gene is off, by the parents' pattern, then those where it is on.
    private const int Cells = 2 * Patterns, NoFold = -1;

    private readonly FoldedRow[][] genes;
    private readonly FoldedRow[] targets;
    private readonly bool closestFitWinsTies;
    private readonly Ranking overall;
    private readonly Ranking[] withoutFold;
    private readonly int[] parents, countsByFold;
    private readonly FoldedRow[] parentRows;

    private PredictorSearch(FoldedRow[][] genes, FoldedRow[] targets, InferenceOptions options, bool crossValidate)
    {
        (this.genes, this.targets, closestFitWinsTies) = (genes, targets, !options.AsInPaper);
        FoldedRow any = genes[0][0];
        overall = new(options.Rules);
        withoutFold = [.. Enumerable.Range(0, crossValidate ? any.Folds : 0).Select(_ => new Ranking(options.Rules))];
        parents = new int[ParentCount(genes.Length)];
        countsByFold = new int[any.Folds * Cells];
        // A parent that is always off gets no weight, so it stands in where there are too few genes.
        parentRows = [.. Enumerable.Repeat(new FoldedRow([.. Enumerable.Repeat<bool?>(false, any.Samples)]), Parents)];
    }

    /// <summary>The best predictors on all samples, best first.</summary>
    public IReadOnlyList<Candidate> Best => overall.Best;

    /// <summary>How many fits of a row to a choice of parents' rows were compared.</summary>
    public long Candidates { get; private set; }

    public static int ParentCount(int genes) => Math.Min(Parents, genes - 1);

    /// <summary>Predicts <paramref name="targets"/>, the rows of <paramref name="gene"/>, from the rows of the other genes.</summary>
    public static PredictorSearch Run(
        FoldedRow[][] genes, int gene, FoldedRow[] targets, InferenceOptions options, bool crossValidate, CancellationToken cancellation)
    {
        var search = new PredictorSearch(genes, targets, options, crossValidate);
        search.ChooseParents(gene, 0, cancellation);
        return search;
    }

    /// <summary>The COD on held-out samples of taking each fold's predictor of this rank; null where a constant makes no error on them.</summary>
    public double? CrossValidatedCod(int rank)
    {
        int errors = 0, constantErrors = 0;
        foreach ((int fold, Ranking ranking) in withoutFold.Index())
        {
            Candidate? chosen = ranking.Best.ElementAtOrDefault(rank);
            errors += chosen?.HeldOutErrors ?? targets[0].ConstantErrors(fold);
            constantErrors += chosen?.HeldOutConstantErrors ?? targets[0].ConstantErrors(fold);
        }
        return constantErrors == 0 ? null : Cod(errors, constantErrors);
    }

    private static double Cod(int errors, int constantErrors) => (double)(constantErrors - errors) / constantErrors;

    private void ChooseParents(int gene, int place, CancellationToken cancellation)
    {
        if (place == parents.Length)
        {
            foreach (FoldedRow target in targets) ChooseRows(target, 0);
            return;
        }
        cancellation.ThrowIfCancellationRequested();
        for (parents[place] = place == 0 ? 0 : parents[place - 1] + 1; parents[place] < genes.Length; parents[place]++)
            if (parents[place] != gene) ChooseParents(gene, place + 1, cancellation);
    }

    private void ChooseRows(FoldedRow target, int place)
    {
        if (place == parents.Length)
        {
            Try(target);
            return;
        }
        foreach (FoldedRow row in genes[parents[place]])
        {
            parentRows[place] = row;
            ChooseRows(target, place + 1);
        }
    }

    private void Try(FoldedRow target)
    {
        Candidates++;
        Span<int> total = stackalloc int[Cells], training = stackalloc int[Cells];
        Count(target, total);
        Offer(overall, target, total, NoFold);
        for (int fold = 0; fold < withoutFold.Length; fold++)
        {
            for (int cell = 0; cell < Cells; cell++) training[cell] = total[cell] - countsByFold[fold * Cells + cell];
            Offer(withoutFold[fold], target, training, fold);
        }
    }

    private void Count(FoldedRow target, Span<int> total)
    {
        Array.Clear(countsByFold);
        (FoldedRow a, FoldedRow b, FoldedRow c) = (parentRows[0], parentRows[1], parentRows[2]);
        for (int word = 0; word < target.On.Length; word++)
        {
            Span<int> counts = countsByFold.AsSpan(word / target.WordsPerFold * Cells, Cells);
            for (int pattern = 0; pattern < Patterns; pattern++)
            {
                ulong samples = ((pattern & 1) == 0
                    ? a.Off
                    : a.On)[word] & ((pattern & 2) == 0 ? b.Off : b.On)[word] & ((pattern & 4) == 0 ? c.Off : c.On)[word];
                counts[pattern] += BitOperations.PopCount(samples & target.Off[word]);
                counts[Patterns + pattern] += BitOperations.PopCount(samples & target.On[word]);
            }
        }
        for (int k = 0; k < countsByFold.Length; k++) total[k % Cells] += countsByFold[k];
    }

    private void Offer(Ranking ranking, FoldedRow target, ReadOnlySpan<int> counts, int fold)
    {
        (int heldOff, int heldOn) = fold == NoFold ? (0, 0) : (target.OffCounts[fold], target.OnCounts[fold]);
        (int off, int on) = (target.OffCount - heldOff, target.OnCount - heldOn);
        int constantErrors = Math.Min(off, on);
        if (constantErrors == 0) return;
        bool constant = on > off;

        // No function of these parents beats the majority under each pattern, which spares nearly all fits.
        int fewestErrors = constantErrors;
        for (int pattern = 0; pattern < Patterns; pattern++)
            fewestErrors += Math.Min(counts[pattern], counts[Patterns + pattern]) - Wrong(counts, pattern, constant);
        if (!ranking.Admits(Cod(fewestErrors, constantErrors), 0)) return;

        LinearPredictor predictor = Fit(counts[..Patterns], counts[Patterns..]);
        double cod = Cod(constantErrors + ExtraErrors(predictor, counts, constant), constantErrors);
        double tieBreak = closestFitWinsTies ? UnexplainedVariance(predictor, counts, off, on) : 0;
        if (!ranking.Admits(cod, tieBreak)) return;

        ranking.Add(fold == NoFold
            ? new([.. parents], predictor, cod, tieBreak, 0, 0)
            : new([.. parents], predictor, cod, tieBreak,
                (constant ? heldOff : heldOn) + ExtraErrors(predictor, countsByFold.AsSpan(fold * Cells, Cells), constant),
                target.ConstantErrors(fold)));
    }

    private static int Wrong(ReadOnlySpan<int> counts, int pattern, bool answer) => counts[answer ? pattern : Patterns + pattern];

    /// <summary>How many more errors the predictor makes than the constant does, on the counted samples.</summary>
    private static int ExtraErrors(LinearPredictor predictor, ReadOnlySpan<int> counts, bool constant)
    {
        int extra = 0;
        for (int pattern = 0; pattern < Patterns; pattern++)
            extra += Wrong(counts, pattern, predictor.Predicts(pattern)) - Wrong(counts, pattern, constant);
        return extra;
    }

    /// <summary>One less R², rounded so that equal fits compare as equal.</summary>
    private static double UnexplainedVariance(LinearPredictor predictor, ReadOnlySpan<int> counts, int off, int on)
    {
        double mean = (double)on / (off + on), total = off * mean, squares = total;
        for (int cell = 0; cell < Cells; cell++)
        {
            double residual = cell / Patterns - predictor.Value(cell % Patterns), deviation = cell / Patterns - mean;
            squares += counts[cell] * (residual * residual - deviation * deviation);
        }
        return Math.Max(0, Math.Round(squares / total, 9));
    }
}
