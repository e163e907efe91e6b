namespace PbnStac.Models.Tests;

public sealed class AeonTests
{
    private const string Regulations = "A -> X\nB -| X\nC-??X\n";

    [Fact]
    public void Operators_bind_as_in_aeon()
    {
        Read("A & B ^ C").AssertRule("X", on => on("A") && on("B") != on("C"));
        Read("!A ^ B | C").AssertRule("X", on => on("A") == on("B") || on("C"));
        Read("A => B => C").AssertRule("X", "!A | !B | C");
        Read("A | B => C").AssertRule("X", "!(A | B) | C");
        Read("A <=> B => C").AssertRule("X", on => on("A") == (!on("B") || on("C")));
        Read("A & True | false | 0 & 1").AssertRule("X", "A");

        static LoadedModel Read(string rule) => ModelFile.Parse($"{Regulations}$X: {rule}");
    }

    [Fact]
    public void Genes_are_sorted_by_name_and_those_without_regulators_are_inputs()
    {
        LoadedModel model = ModelFile.Parse("#position:Q:1,2\n$b : 4EBP & TRUE\n4EBP ->? b\nTRUE -|? b\nZ -? b\n$12: true");
        Assert.Equal(["12", "4EBP", "TRUE", "Z", "b"], model.Names());
        Assert.Equal(["4EBP", "TRUE", "Z"], model.InputNames());
    }

    [Theory]
    [InlineData("", 1, "'X' has regulators but no rule")]
    [InlineData("$X: f(A, B)", 4, "'f' is an unknown function")]
    [InlineData("$X: A & p", 4, "'p' is not a gene but a parameter")]
    [InlineData("$X: A\n$X: B", 5, "'X' has two rules; the first is on line 4")]
    [InlineData("$X: A # why", 4, "expected an operator")]
    [InlineData("$X: A and B", 4, "expected an operator")]
    [InlineData("A => X", 4, "expected a regulation")]
    [InlineData("A -> X Y", 4, "not a gene name")]
    public void Families_and_bad_lines_are_refused(string lines, int line, string cause) => Checks.AssertRefused(Regulations + lines, line, cause);
}
