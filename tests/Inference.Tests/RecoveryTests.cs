using PbnStac.Models;
using static PbnStac.Inference.Tests.TestTables;

namespace PbnStac.Inference.Tests;

public class RecoveryTests
{
    private static readonly string Example = Repository.Example("synthetic-expression.csv");

    [Fact]
    public void The_example_is_what_its_generator_writes()
    {
        if (Environment.GetEnvironmentVariable("PBNSTAC_REWRITE_EXAMPLES") == "1") File.WriteAllText(Example, SyntheticExample.Csv());
        Assert.Equal(SyntheticExample.Csv(), File.ReadAllText(Example));
    }

    [Fact]
    public void The_example_gives_back_the_cell_types_it_was_simulated_from()
    {
        InferredNetwork inferred = Infer(ExpressionTable.Read(Example));

        Assert.Equal(SyntheticExample.Network.Genes.Select(gene => gene.Name), inferred.Genes.Select(gene => gene.Name));
        Assert.Equal(8, FixedPoints(inferred.Network).Length);
        Assert.Equal(FixedPoints(SyntheticExample.Network), FixedPoints(inferred.Network));
        Assert.Empty(inferred.Warnings);
    }

    [Fact]
    public void With_more_samples_every_rule_of_the_examples_network_is_recovered()
    {
        BooleanNetwork truth = SyntheticExample.Network;
        for (int seed = 0; seed < 5; seed++)
        {
            BooleanNetwork inferred = Infer(Read(SyntheticExample.Csv(seed, samplesPerFixedPoint: 250))).Network;
            Assert.All(truth.Genes.Zip(inferred.Genes),
                pair => Assert.True(Agree(pair.First.Rules[0].Function, pair.Second.Rules[0].Function, truth.Size), pair.First.Name));
        }
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.03)]
    public void Random_threshold_rules_are_recovered_from_states_that_obey_them(double flipped)
    {
        const int Inputs = 8, Outputs = 4, Samples = 600;
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            string[] forms = ["maj({0}, {1}, {2})", "{0} & {1}", "{0} | {1}"];
            int[][] parents = [[0, 1, 2], [2, 3, 4], [4, 5, 6], [6, 7, 0]];
            BooleanNetwork truth = ModelFile.Parse(
                string.Concat(Enumerable.Range(0, Inputs).Select(g => $"g{g}, g{g}\n")) + string.Concat(parents.Select((three, o) =>
                    $"g{Inputs + o}, "
                        + $"{string.Format(null, forms[random.Next(forms.Length)], [.. three.Select(p => $"{(random.Next(2) == 0 ? "!" : "")}g{p}")])}\n"))).Network;
            NetworkState[] starts = [.. Enumerable.Range(0, Samples).Select(_ => NetworkState.Create(Inputs + Outputs, _ => random.Next(2) == 0))];
            double[][] data = [.. truth.Genes.Select(gene =>
                starts.Select(start => gene.Rules[0].Function.Evaluate(start) ^ random.NextDouble() < flipped ? 1.0 : 0).ToArray())];

            BooleanNetwork inferred = Infer(Of(data)).Network;

            for (int g = Inputs; g < truth.Size; g++)
                Assert.True(Agree(truth.Genes[g].Rules[0].Function, inferred.Genes[g].Rules[0].Function, truth.Size), $"seed {seed}, gene {g}");
        }
    }

    [Fact]
    public void A_fitted_value_of_exactly_one_half_rounds_up()
    {
        InferredNetwork inferred = Infer(Of([Bits("01010101"), Bits("00110011"), Bits("00001111"), Bits("00000001")]));

        Assert.Equal(1, inferred.Genes[3].Rules[0].Cod);
        Assert.All(States(4), state => Assert.Equal(state[0] && state[1] && state[2], inferred.Network.Genes[3].Rules[0].Function.Evaluate(state)));
    }
}
