namespace PbnStac.Models.Tests;

public sealed class BooleanNetTests
{
    [Theory]
    [InlineData("A* = NOS and not ORC or C # why")]
    [InlineData("A *= (NOS AND Not ORC) Or C")]
    [InlineData("3 : A * = NOS & ~ORC & True & 1 | !!C | FALSE")]
    public void Rules_may_be_spelt_in_several_ways(string text)
    {
        LoadedModel model = ModelFile.Parse(text);
        model.AssertRule("A", "NOS & !ORC | C");
        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void Names_may_hold_plus_and_minus() => ModelFile.Parse("Ca2+c* = not V-PPase").AssertRule("Ca2+c", on => !on("V-PPase"));

    [Fact]
    public void Initial_values_are_no_rules()
    {
        LoadedModel model = ModelFile.Parse("type = B = True\nC = Random\nD = (1.0, 1.0, 0.5)\nB* = E");
        Assert.Equal(["B", "type", "C", "D", "E"], model.Names());
        Assert.Equal(["type", "C", "D", "E"], model.InputNames());
        model.AssertWarns("initial values are ignored");
    }

    [Theory]
    [InlineData("1: A* = B\n2: B* = A", "ranks")]
    [InlineData("A* = B\nB* = a", "line 2: 'a' has no rule")]
    public void Ranks_and_slips_get_a_warning(string text, string warning) => ModelFile.Parse(text).AssertWarns(warning);

    [Theory]
    [InlineData("B* = A or Random", "'Random' is a random value")]
    [InlineData("B* = (1.0, 1.0, 0.5)", "in the rule of 'B'")]
    [InlineData("A* = C", "'A' has two rules")]
    [InlineData("B = A and C", "needs a *")]
    [InlineData("B* A", "expected '='")]
    [InlineData("B* = A + C", "expected an operator")]
    [InlineData("B* = 2", "not a gene name")]
    public void Bad_lines_are_refused(string line, string cause) => Checks.AssertRefused($"A* = B\n{line}", 2, cause);
}
