namespace PbnStac.Models.Tests;

public sealed class AssaTests
{
    private const string Named =
        "type=rog\nn=2\nperturbation=0.01\nnodeNames\na\nb\nendNodeNames\nnode b\n1 : a\nendNode\nnode a\n1 : !a&b\n3 : a|b\nendNode\n";
    private const string Tables = "2\n2 1\n2 0 1\n0 1 0 0\n1\n1 0\n0 1\n\n0\n0.25 0.75\n1.0\n0\n";

    [Fact]
    public void Named_rules_are_rescaled_and_noise_is_dropped()
    {
        LoadedModel model = ModelFile.Parse(Named);
        Assert.Equal(["a", "b"], model.Names());
        Assert.Equal([0.25, 0.75], model.Gene("a").Rules.Select(rule => rule.Probability));
        model.AssertRule("a", "!a & b");
        model.AssertWarns("'a' total 4 and are rescaled");
        model.AssertWarns("perturbation rate of 0.01 is ignored");
        model.AssertWarns("update scheme 'rog' is ignored");
    }

    [Fact]
    public void The_first_parent_is_the_lowest_bit()
    {
        LoadedModel model = ModelFile.Parse(Tables);
        model.AssertRule("x0", "x0 & !x1");
        model.AssertRule("x0", _ => true, rule: 1);
        model.AssertRule("x1", "!x0");
        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void Every_table_of_three_parents_is_read_right()
    {
        for (int table = 0; table < 256; table++)
        {
            string bits = string.Join(' ', Enumerable.Range(0, 8).Select(row => table >> row & 1));
            ModelFile.Parse($"3\n1 1 1\n3 0 0\n{bits}\n0\n0\n2 0 1\n1\n1\n1\n0\n1 3")
                .AssertRule("x0", on => (table >> ((on("x2") ? 1 : 0) + (on("x0") ? 2 : 0) + (on("x1") ? 4 : 0)) & 1) == 1);
        }
    }

    [Theory]
    [InlineData("rog", "other", 1, "the type 'other' is unknown")]
    [InlineData("n=2", "n=3", 7, "n is 3, but nodeNames lists 2")]
    [InlineData("0.01", "1.5", 3, "from 0 to 1")]
    [InlineData("a\nb\n", "a\na\n", 6, "'a' is declared twice")]
    [InlineData("node b", "node c", 8, "'c' is not listed")]
    [InlineData("node b", "node a", 11, "two node blocks")]
    [InlineData("1 : a\n", "1 : c\n", 9, "'c' is not listed")]
    [InlineData("1 : a\n", "", 9, "'b' has no rule")]
    [InlineData("node b\n1 : a\nendNode\n", "", 6, "'b' has no rule")]
    [InlineData("3 :", "0 :", 13, "above 0")]
    [InlineData("a|b", "a^b", 13, "expected an operator")]
    [InlineData("a|b\nendNode\n", "a|b\n", 13, "the file ends")]
    [InlineData("a|b\nendNode\n", "a|b\nendNode\nnpNode\nc\nendNpNode", 16, "'c' is not listed")]
    public void Bad_named_models_are_refused(string part, string replacement, int line, string cause) =>
        Checks.AssertRefused(Named.Replace(part, replacement), line, cause);

    [Theory]
    [InlineData("2 1\n", "2 1 1\n", 2, "expected 2 numbers of rules, but found 3")]
    [InlineData("2 1\n", "3 0\n", 2, "the number of rules of x1")]
    [InlineData("2 0 1", "2 0 40", 3, "from 0 to 22")]
    [InlineData("0 1 0 0", "0 1 0", 4, "must be 4 zeros and ones")]
    [InlineData("0 1 0 0", "0 1 0 2", 4, "must be 4 zeros and ones")]
    [InlineData("0 1\n\n", "0 2\n\n", 7, "a parent of x0 is '2'")]
    [InlineData("0.25", "-1", 10, "above 0")]
    [InlineData("1.0\n0\n", "1.0\n2\n", 12, "from 0 to 1")]
    [InlineData("1.0\n0\n", "1.0\n", 11, "the file ends")]
    [InlineData("1.0\n0\n", "1.0\n0\n2\n1", 14, "the model is complete")]
    public void Bad_tables_are_refused(string part, string replacement, int line, string cause) =>
        Checks.AssertRefused(Tables.Replace(part, replacement), line, cause);
}
