using PbnStac.Models;
using static PbnStac.Inference.Tests.TestTables;

namespace PbnStac.Inference.Tests;

public class SearchTests
{
    [Theory]
    [InlineData(8, 0)]
    [InlineData(23, 0)]
    [InlineData(30, 0.1)]
    [InlineData(700, 0.02)]
    public void Fitted_and_cross_validated_CODs_match_a_search_that_works_sample_by_sample(int samples, double missing)
    {
        var random = new Random(samples);
        double[][] data = Noise(random, samples < 100 ? 6 : 5, samples);
        for (int s = 0; s < samples; s++) data[0][s] += data[1][s] - data[2][s];
        data = [.. data.Select(row => row.Select(level => random.NextDouble() < missing ? double.NaN : level).ToArray())];
        var naive = new NaiveSearch(data);

        InferredNetwork inferred = Infer(Of(data), new() { Rules = 3, AsInPaper = true });

        foreach ((int g, InferredGene gene) in inferred.Genes.Index())
        {
            var best = naive.Ranked(g, [.. Enumerable.Range(0, samples)]).Take(3).ToList();
            InferredRule[] rules = [.. gene.Rules.Where(rule => rule.Cod > 0)];
            Assert.Equal(best.Count, rules.Length);
            foreach ((int rank, InferredRule rule) in rules.Index())
            {
                Assert.Equal(best[rank].Parents.Select(p => $"g{p}"), rule.Parents);
                Assert.Equal(best[rank].Cod, rule.Cod, 9);
                Assert.Equal(best[rank].Cod / best.Sum(other => other.Cod), rule.Probability, 9);
                Assert.Equal(naive.CrossValidatedCod(g, rank), rule.CrossValidatedCod!.Value, 9);
            }
        }
    }

    [Fact]
    public void On_pure_noise_the_fitted_COD_flatters_and_the_cross_validated_one_does_not()
    {
        InferredNetwork inferred = Infer(Of(Noise(new(5), 30, 31)));
        double fitted = inferred.Genes.Average(gene => gene.Rules[0].Cod);

        Assert.InRange(fitted, 0.5, 0.8);
        Assert.InRange(inferred.Genes.Average(gene => gene.Rules[0].CrossValidatedCod!.Value), -0.2, 0.1);
        Assert.InRange(inferred.ChanceCod - fitted, -0.07, 0.07);
        Assert.Contains(inferred.Warnings, warning => warning.Contains("few samples (31)") && warning.Contains("3,654"));
    }

    [Fact]
    public void The_number_of_threads_changes_nothing()
    {
        ExpressionTable table = Of(Noise(new(1), 12, 40));
        Assert.Equivalent(Infer(table, new() { Rules = 2, Threads = 1 }).Genes, Infer(table, new() { Rules = 2, Threads = 4 }).Genes, strict: true);
    }

    [Fact]
    public void A_gene_on_several_rows_is_tried_with_each_and_is_never_its_own_parent()
    {
        double[][] noise = Noise(new(2), 6, 60);
        InferredNetwork inferred =
            Infer(Of([("a", noise[0]), ("b", noise[1]), ("c", noise[2]), ("c", noise[2]),
                ("d", noise[3]), ("a", noise[4]), ("b", noise[4]), ("e", noise[5])]));

        Assert.Equal([true, true, false, false, false], inferred.Genes.Select(gene => gene.Rules[0].Cod == 1));
        Assert.All(inferred.Genes, gene => Assert.DoesNotContain(gene.Id, gene.Rules[0].Parents));
    }

    [Fact]
    public void A_constant_gene_is_off_and_an_unexplained_one_keeps_its_value()
    {
        InferredNetwork inferred = Infer(Of([Bits("00110011"), Bits("00110011"), Bits("01010101"), Bits("77777777")]), new() { Rules = 2 });

        Assert.Equal(["0000", "0010", "1100", "1110"], FixedPoints(inferred.Network));
        Assert.Equal([new GeneId(2)], inferred.Network.Inputs);
        Assert.Contains(inferred.Warnings, warning => warning.Contains("same in every sample")
            && warning.EndsWith(": g3.", StringComparison.Ordinal));
        Assert.Contains(inferred.Warnings, warning => warning.Contains("keeps its value: g2."));
        Assert.Contains(inferred.Warnings, warning => warning.Contains("fewer rules: g0, g1."));
    }

    [Fact]
    public void Two_genes_predict_each_other_even_when_one_is_mostly_on()
    {
        InferredNetwork inferred = Infer(Of([Bits("111111000"), Bits("000000111")]));

        Assert.Equal(["01", "10"], FixedPoints(inferred.Network));
        Assert.Equal(["g1"], inferred.Genes[0].Rules[0].Parents);
        Assert.Contains(inferred.Warnings, warning => warning.Contains("only 2 genes"));
        Assert.Contains(inferred.Warnings, warning => warning.Contains("counts as on: g0."));
    }

    [Fact]
    public void What_cannot_give_a_network_is_refused()
    {
        Assert.Contains(
            "two genes", Assert.Throws<InputException>(() => Infer(Read("gene,a,b,c\nX,1,2,3\nY,3,2,1", new() { Genes = ["X"] }))).Message);
        Assert.Contains("No gene differs", Assert.Throws<InputException>(() => Infer(Of([Bits("111"), Bits("000")]))).Message);
        Assert.Contains("--rules", Assert.Throws<InputException>(() => Infer(Of([Bits("101"), Bits("010")]), new() { Rules = 0 })).Message);
    }

    /// <summary>The method as the manual words it, with no packed bits, counts or pruning, and another way to solve least squares.</summary>
    private sealed class NaiveSearch(double[][] data)
    {
        private readonly int?[][] on = [.. data.Select(row =>
        {
            double[] sorted = [.. row.Where(double.IsFinite).Order()];
            double median = (sorted[sorted.Length / 2] + sorted[(sorted.Length - 1) / 2]) / 2;
            return row.Select(level => double.IsNaN(level) ? (int?)null : level > median ? 1 : 0).ToArray();
        })];

        public IEnumerable<(int[] Parents, double Cod, Func<int, int> Predict)> Ranked(int gene, int[] samples)
        {
            int[] others = [.. Enumerable.Range(0, on.Length).Where(g => g != gene)];
            int constant = BestConstant(gene, samples);
            return from a in others
                   from b in others
                   from c in others
                   where a < b && b < c
                   let parents = new[] { a, b, c }
                   let predict = Fit(gene, parents, samples, constant)
                   let cod = 1 - (double)Errors(gene, samples, predict) / Errors(gene, samples, _ => constant)
                   where cod > 0
                   orderby cod descending
                   select (parents, cod, predict);
        }

        public double CrossValidatedCod(int gene, int rank)
        {
            int[] all = [.. Enumerable.Range(0, on[gene].Length)];
            int best = BestConstant(gene, all);
            Func<int, int> constant = _ => best;
            int errors = all.GroupBy(s => s % 10)
                .Sum(fold => Errors(gene, [.. fold], Ranked(gene, [.. all.Except(fold)]).ElementAtOrDefault(rank).Predict ?? constant));
            return 1 - (double)errors / Errors(gene, all, constant);
        }

        private int BestConstant(int gene, int[] samples) => samples.Count(s => on[gene][s] == 1) > samples.Count(s => on[gene][s] == 0) ? 1 : 0;

        private int Errors(int gene, int[] samples, Func<int, int> predict) => samples.Count(s => on[gene][s] is int value && value != predict(s));

        // Conjugate gradients from zero end at the least-squares solution with the least weights.
        private Func<int, int> Fit(int gene, int[] parents, int[] samples, int constant)
        {
            (double[] X, int Y)[] rows =
                [.. samples.Where(s => on[gene][s] is not null && Terms(s) is not null).Select(s => (Terms(s)!, on[gene][s]!.Value))];
            double[] weights = new double[4], descent = Descent(), direction = descent;
            for (int step = 0; step < 20 && Dot(descent, descent) > 1e-20; step++)
            {
                double before = Dot(descent, descent), length = before / rows.Sum(row => Math.Pow(Dot(row.X, direction), 2));
                weights = [.. weights.Zip(direction, (w, d) => w + length * d)];
                descent = Descent();
                direction = [.. descent.Zip(direction, (r, d) => r + Dot(descent, descent) / before * d)];
            }
            return s => Terms(s) is double[] x ? (Dot(x, weights) > 0.5 - 1e-8 ? 1 : 0) : constant;

            double[]? Terms(int s) => parents.All(p => on[p][s] is not null) ? [.. parents.Select(p => on[p][s]!.Value), 1] : null;

            double[] Descent() => [.. Enumerable.Range(0, 4).Select(i => rows.Sum(row => row.X[i] * (row.Y - Dot(row.X, weights))))];

            static double Dot(double[] a, double[] b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
        }
    }
}
