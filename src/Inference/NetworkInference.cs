using System.Collections.Immutable;
using PbnStac.Inference.Fitting;
using PbnStac.Models;

namespace PbnStac.Inference;

/// <summary>Builds a Boolean network from expression data, by the coefficient of determination (COD).</summary>
public static class NetworkInference
{
    private const int FewestShuffles = 20;
    private const double WorryingChanceCod = 0.25;

    /// <summary>Binarises each row at its median, and gives each gene its best linear predictors from three of the others.</summary>
    /// <remarks>The time grows with the fourth power of the number of rows.</remarks>
    /// <exception cref="InputException">An option is out of range, there is only one gene, or no gene varies.</exception>
    public static InferredNetwork Infer(ExpressionTable table, InferenceOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        if (options.Rules < 1) throw new InputException($"--rules must be at least 1, not {options.Rules}.");
        if (options.Threads < 1) throw new InputException($"--threads must be at least 1, not {options.Threads}.");
        if (table.Genes.Length < 2) throw new InputException($"A network needs at least two genes, and only '{table.Genes[0].Id}' was taken.");
        string[] names = GeneNames.For(table.Genes, options.Names);

        // Rows of a gene that binarise alike would only fill its ranking with copies.
        BinaryRow[][] rows =
            [.. table.Genes.Select(gene => gene.Rows.Select(BinaryRow.AtMedian).DistinctBy(row => string.Join(',', row.Values)).ToArray())];
        int[] varying = [.. Enumerable.Range(0, rows.Length).Where(g => rows[g].Any(row => row.Varies))];
        if (varying.Length == 0) throw new InputException("No gene differs between the samples, so there is nothing to infer.");
        FoldedRow[][] folded = [.. rows.Select(gene => gene.Select(row => new FoldedRow(row.Values)).ToArray())];

        var parallel = new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation };
        var searches = new PredictorSearch[rows.Length];
        Parallel.For(0, rows.Length, parallel, g => searches[g] =
            PredictorSearch.Run(folded, g, [.. folded[g].Where((_, r) => rows[g][r].Varies)], options, crossValidate: true, cancellation));

        var byLuck = new double[Math.Max(FewestShuffles, varying.Length)];
        Parallel.For(0, byLuck.Length, parallel, trial =>
        {
            int g = varying[trial % varying.Length];
            var search = PredictorSearch.Run(folded, g, Shuffle(rows[g], trial), options with { Rules = 1 }, crossValidate: false, cancellation);
            byLuck[trial] = search.Best is [var best] ? best.Cod : 0;
        });

        ImmutableArray<InferredGene> genes = [.. table.Genes.Select((gene, g) => new InferredGene(gene.Id, names[g], Evidence(searches[g], table)))];
        var network = new BooleanNetwork([.. genes.Select((gene, g) => new Gene(
            gene.Name,
            searches[g].Best.Count == 0
                ? [new Rule(varying.Contains(g) ? new Expression([g]) : Expression.Constant(false), 1)]
                : [.. searches[g].Best.Zip(gene.Rules, (best, rule) => new Rule(Formula(best, g, options), rule.Probability))],
            table.Genes[g].Label))]);
        return new(network, genes, byLuck.Average(), [.. table.Warnings, .. Doubts()]);

        IEnumerable<string> Doubts()
        {
            if (byLuck.Average() >= WorryingChanceCod)
                yield return $"There are few samples ({table.Samples.Length}) for so many candidate predictors "
                    + $"(up to {searches.Max(search => search.Candidates):N0} a gene): "
                    + $"shuffled data reach a COD of {byLuck.Average():0.00} on average. "
                    + "Go by the cross-validated COD, and treat the rules as hypotheses.";
            if (genes.Length <= LinearPredictor.Parents)
                yield return $"With only {genes.Length} genes, each is fitted to all the others and not to a choice of three.";
            if (options.AsInPaper)
                yield return "With --preset paper the rules are not the predictors as fitted, "
                    + "so the CODs do not say how well the rules match the data.";

            (string Cause, Func<int, bool> Applies)[] causes =
            [
                ("The median is also the highest value, so that value counts as on", g => rows[g].Any(row => row.MedianIsOn)),
                ("The level is the same in every sample, so the model has the gene off", g => !varying.Contains(g)),
                ("No predictor beats a constant, so the gene is an input that keeps its value", g => varying.Contains(g)
                    && searches[g].Best.Count == 0),
                ($"Fewer than {options.Rules} predictors beat a constant, so there are fewer rules", g => searches[g].Best.Count > 0
                    && searches[g].Best.Count < options.Rules),
                ("On held-out samples the best predictor does no better than a constant", g => genes[g].Rules[0].CrossValidatedCod <= 0),
            ];
            foreach ((string cause, Func<int, bool> applies) in causes)
                if (names.Where((_, g) => applies(g)).ToArray() is [_, ..] affected) yield return $"{cause}: {Wording.List(affected)}.";
        }
    }

    private static ImmutableArray<InferredRule> Evidence(PredictorSearch search, ExpressionTable table)
    {
        if (search.Best.Count == 0) return [new([], 0, null, 1)];
        double total = search.Best.Sum(best => best.Cod);
        return [.. search.Best.Select((best, rank) =>
            new InferredRule([.. best.Parents.Select(p => table.Genes[p].Id)], best.Cod, search.CrossValidatedCod(rank), best.Cod / total))];
    }

    private static Expression Formula(Candidate best, int gene, InferenceOptions options)
    {
        int own = 1 << best.Parents.Length;
        return options.AsInPaper
            ? ThresholdFormula.Of([.. best.Parents, gene], state => best.Predictor.PredictsAsInPaper(state & ~own, (state & own) != 0))
            : ThresholdFormula.Of(best.Parents, best.Predictor.Predicts);
    }

    /// <summary>The rows with their samples in one random order, which cuts every tie to the other genes.</summary>
    private static FoldedRow[] Shuffle(BinaryRow[] rows, int seed)
    {
        int[] order = [.. Enumerable.Range(0, rows[0].Values.Length)];
        new Random(seed).Shuffle(order);
        return [.. rows.Select(row => new FoldedRow([.. order.Select(sample => row.Values[sample])]))];
    }
}
