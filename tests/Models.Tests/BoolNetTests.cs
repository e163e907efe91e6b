namespace PbnStac.Models.Tests;

public sealed class BoolNetTests
{
    [Fact]
    public void Not_binds_tighter_than_and_and_and_tighter_than_or()
    {
        LoadedModel model = ModelFile.Parse("A, B | !C & D\nB, !(A | C) & D | !!C");
        model.AssertRule("A", on => on("B") || (!on("C") && on("D")));
        model.AssertRule("B", on => (!(on("A") || on("C")) && on("D")) || on("C"));
    }

    [Fact]
    public void Inputs_follow_the_targets_in_order_of_first_mention()
    {
        LoadedModel model = ModelFile.Parse("Z, Y & B & X\nB, W | Z");
        Assert.Equal(["Z", "B", "Y", "X", "W"], model.Names());
        Assert.Equal(["Y", "X", "W"], model.InputNames());
        Assert.Empty(model.Warnings);
    }

    [Theory]
    [InlineData("B AND NOT C or D", "B & !C | D")]
    [InlineData("not(B)And(C)", "!B & C")]
    [InlineData("B && ~C || D", "B & !C | D")]
    [InlineData("NOTCH and ORC1 or not AND1", "NOTCH & ORC1 | !AND1")]
    [InlineData("TRUE & B | false", "B")]
    [InlineData("all(B, C | D, !E)", "B & (C | D) & !E")]
    [InlineData("!ANY(B, C & D) & E", "!(B | C & D) & E")]
    [InlineData("maj(B, C)", "B & C")]
    [InlineData("maj(B, any(C, D), 1)", "B | C | D")]
    [InlineData("all & maj", "all & maj")]
    public void Rules_may_be_spelt_in_other_ways(string rule, string plain) => ModelFile.Parse($"A, {rule}").AssertRule("A", plain);

    [Theory]
    [InlineData("1", true)]
    [InlineData("true", true)]
    [InlineData("0", false)]
    [InlineData("(False)", false)]
    public void A_rule_may_be_constant(string rule, bool value) => ModelFile.Parse($"A, {rule}").AssertRule("A", _ => value);

    [Fact]
    public void A_keyword_with_a_rule_of_its_own_is_a_gene() =>
        ModelFile.Parse("Not, OR or not Not\nOR, Not").AssertRule("Not", on => on("OR") || !on("Not"));

    [Fact]
    public void Counting_functions_count()
    {
        for (int n = 1; n <= 7; n++)
        {
            string[] genes = [.. Enumerable.Range(0, n).Select(i => $"g{i}")];
            string list = string.Join(", ", genes);
            for (int k = 0; k <= n + 1; k++)
            {
                LoadedModel model = ModelFile.Parse($"M, maj({list})\nG, sumgt({list}, {k})\nL, sumlt({list}, {k})\nI, sumis({list}, {k})");
                model.AssertRule("M", on => 2 * genes.Count(on) > n);
                model.AssertRule("G", on => genes.Count(on) > k);
                model.AssertRule("L", on => genes.Count(on) < k);
                model.AssertRule("I", on => genes.Count(on) == k);
            }
        }
    }

    [Fact]
    public void A_rule_may_have_forty_regulators()
    {
        string[] genes = [.. Enumerable.Range(0, 40).Select(i => $"g{i}")];
        BooleanNetwork network = ModelFile.Parse($"M, maj({string.Join(", ", genes)})\nA, {string.Join(" & ", genes)}").Network;
        var random = new Random(3);
        for (int on = 0; on <= 40; on++)
        {
            bool[] values = [.. genes.Select((_, i) => i < on)];
            random.Shuffle(values);
            NetworkState state = NetworkState.Create(42, g => g >= 2 && values[g - 2]);
            Assert.Equal([on > 20, on == 40], network.Genes[..2].Select(gene => gene.Rules[0].Function.Evaluate(state)));
        }
    }

    [Theory]
    [InlineData("A,B & C,0.25\nA,maj(B,C,A),.75\nB,A")]
    [InlineData("# a comment\n\n TARGETS ,Functions,\r\nA,\tB & C,\t0.25 # why\r\n\r\nA\t,maj(B,C,A),7.5e-1\rB,A,1\n")]
    [InlineData("Table 2: the rules (Smith, 2020),,\n,,\ntargets,factors,probabilities\nA,B & C,25%\nA,\"maj(B,C,A)\",\"0,75\"\nB,A,\n,,")]
    [InlineData("sep=;\ntargets;factors;probabilities\nA;B & C;0,25\nA;maj(B,C,A);0,75\n;;\nB;A;1")]
    [InlineData("\"# a, b\"\t\t\ntargets\tfactors\tprobabilities\nA\t\tB & C\t0,25\nA\tmaj(B, C, A)\t0.75\nB\tA\t")]
    [InlineData("\"targets\",\"factors\",\"probabilities\"\n\"A\",\"B & C # why\",\"0.25\"\n\"A\",\"maj(B,C,A)\",\"0.75\"\n\"B\",\"A\",\"1\"")]
    [InlineData("\"targets, factors, probabilities\"\n\"A, B & C, 0.25\"\n\"A, maj(B,C,A), 0.75\";;\nB, A;;")]
    [InlineData(",probabilities,factors,targets\n,0.25,B & C,A\n,0.75,\"maj(B,C,A)\",A\n,1,A,B")]
    [InlineData("\uFEFFtargets, factors\nA,\u00A0B\u00A0& C, 0.25\nA, maj(B,C,A), 0.75\ntargets, factors\nB, A\u001A")]
    public void Files_as_people_and_spreadsheets_save_them_read_the_same(string text)
    {
        LoadedModel model = ModelFile.Parse(text);
        Assert.Equal(["A", "B", "C"], model.Names());
        Checks.AssertEquivalent(ModelFile.Parse("A, B & C, 0.25\nA, A & B | A & C | B & C, 0.75\nB, A").Network, model.Network);
        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void Probabilities_are_above_zero_and_total_one()
    {
        LoadedModel model = ModelFile.Parse("A, B, 0.3333\nA, C, 0.3333\nA, D, 0\nA, A, 0.3333");
        Assert.Equal([1.0 / 3, 1.0 / 3, 1.0 / 3], model.Gene("A").Rules.Select(rule => rule.Probability));
        Assert.Contains("D", model.Names());
        model.AssertWarns("line 3: this rule of 'A' has probability 0");
    }

    [Fact]
    public void Two_rules_without_probabilities_get_equal_shares()
    {
        LoadedModel model = ModelFile.Parse("A, B\nB, A\nA, !B");
        Assert.Equal([0.5, 0.5], model.Gene("A").Rules.Select(rule => rule.Probability));
        model.AssertRule("A", on => !on("B"), rule: 1);
        model.AssertWarns("model, line 3: 'A' already has a rule on line 1");
    }

    [Theory]
    [InlineData("GATA1, PU1\nPU1, !Gata1", "line 2: 'Gata1' has no rule and is read as an input, but differs only in case from 'GATA1'")]
    [InlineData("Krumsiek, Marr\ntargets, factors\nB, A", "line 1: this line is above the header")]
    [InlineData("Gene, Rule\nB, !Gene", "line 1: this line is read as a rule of 'Gene'")]
    [InlineData("targets, factors, source\nB, A, Smith", "line 1: the column 'source' is ignored")]
    public void Likely_slips_get_a_warning(string text, string warning) => ModelFile.Parse(text).AssertWarns(warning);

    [Fact]
    public void Only_the_first_of_very_many_warnings_are_listed()
    {
        LoadedModel model = ModelFile.Parse(string.Concat(Enumerable.Range(0, 80).Select(i => $"G{i}, !g{i}\n")));
        Assert.Equal(51, model.Warnings.Length);
        model.AssertWarns("30 more warnings");
    }

    [Theory]
    [InlineData("B, A[-2]", "temporal")]
    [InlineData("B, all[t=-3..-1](A[t])", "temporal")]
    [InlineData("B, timegt(3)", "temporal")]
    [InlineData("B, xor(A, B)", "'xor' is an unknown function")]
    [InlineData("B, sumgt(A, B)", "whole number")]
    [InlineData("B, sumgt(1)", "whole number")]
    [InlineData("B, all()", "expected a gene")]
    [InlineData("B, (A, B)", "expected an operator")]
    [InlineData("B, A &", "in the rule of 'B', expected a gene, a constant or '(', but the rule ends")]
    [InlineData("B, A and or", "found 'or'")]
    [InlineData("B, A C", "expected an operator, but found 'C'")]
    [InlineData("B, A ^ C", "expected an operator")]
    [InlineData("B, (A", "never closed")]
    [InlineData("B, A)", "no '('")]
    [InlineData("B, 2", "not a gene name")]
    [InlineData("NF/kB, A", "'NF/kB' is not a gene name")]
    [InlineData("true, A", "is a constant")]
    [InlineData("B", "expected 'gene, rule'")]
    [InlineData(", A, 1", "name is missing")]
    [InlineData("B, A, -0.5\nB, B, 1.5", "negative")]
    [InlineData("B, A, 0.5\nB, B, 0.4998", "'B' total 0.9998")]
    [InlineData("B, A, 0", "total 0")]
    [InlineData("B, A, NaN", "not a number")]
    [InlineData("B, A, 0,5", "a column too many")]
    [InlineData("A, B, 0.5", "'A' has a probability on only some")]
    public void Bad_lines_are_refused(string line, string cause) => Checks.AssertRefused($"targets, factors\nA, A\n{line}", 3, cause);

    [Fact]
    public void A_rule_above_the_header_is_no_title() => Checks.AssertRefused("A, B\ntargets, factors\nB, A", 1, "looks like a rule of 'A'");

    [Fact]
    public void A_header_alone_is_no_model() => Checks.AssertRefused("targets, factors\n", 0, "no genes");
}
