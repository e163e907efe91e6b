using static PbnStac.Models.Tests.Samples;

namespace PbnStac.Models.Tests;

public sealed class IsplTests
{
    [Theory]
    [InlineData("a=true if (b)|(c)=true; a=false if (b)|(c)=false;", "b | c")]
    [InlineData("a = false if ~b & -- why\n c = false ;\na=true if (~b&c)=true;", "!b & c")]
    [InlineData("a=true if b|c=false; a=false if b|c=true;", "!(b | c)")]
    [InlineData("a=true if a=true or a=false;", "1")]
    [InlineData("a=false if a=true or a=false;", "0")]
    [InlineData("a=true if a=true; a=false if a=false;", "a")]
    [InlineData("", "a")]
    public void Statements_make_a_rule(string evolution, string plain)
    {
        LoadedModel model = ModelFile.Parse(Ispl("c a b", evolution));
        Assert.Equal(["c", "a", "b"], model.Names());
        model.AssertRule("a", plain);
        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void Several_pairs_are_equally_likely_rules()
    {
        LoadedModel model = ModelFile.Parse(Ispl("a b", "a=true if b=true; a=true if ~a=true;\na=false if b=false; a=false if ~a=false;"));
        Assert.Equal([0.5, 0.5], model.Gene("a").Rules.Select(rule => rule.Probability));
        model.AssertRule("a", on => !on("a"), rule: 1);
        model.AssertWarns("line 4: 'a' has 2 rules");
    }

    [Theory]
    [InlineData("M.a=true and M.c= false;", "1*0")]
    [InlineData("(M.b={{ true }}) and (M.c={{false}});", "*10")]
    [InlineData("M.b=true or M.b=false;", null)]
    [InlineData(null, null)]
    public void Initial_states_are_kept_apart_from_the_rules(string? initial, string? pattern)
    {
        LoadedModel model = ModelFile.Parse(Ispl("a b c", "", initial));
        Assert.Equal(pattern, model.InitialStates?.ToString());
        Assert.Equal(["a", "b", "c"], model.InputNames());
    }

    [Theory]
    [InlineData("M.a=true or M.b=false;", "InitStates must be")]
    [InlineData("M.a=true and M.b=true or M.b=false;", "InitStates must be")]
    [InlineData("M.a=true or M.a=false and M.b=true;", "InitStates must be")]
    [InlineData("M.a=true and M.a=false;", "'a' both on and off")]
    [InlineData("!(M.a=true);", "in InitStates")]
    [InlineData("M.z=true;", "'z' is not declared")]
    public void Other_initial_states_are_refused(string initial, string cause) => Checks.AssertRefused(Ispl("a b", "", initial), 6, cause);

    [Theory]
    [InlineData("a=true and b=false if b=true;", 4, "assigns several variables")]
    [InlineData("a=true if b=true;", 4, "turns 'a' on, but no matching one")]
    [InlineData("a=true if b=true;\na=false if a=false;", 4, "no matching one")]
    [InlineData("a=true if a=true or b=false;", 4, "the condition for 'a'")]
    [InlineData("z=true if b=true;", 4, "'z' is not declared")]
    [InlineData("a=true if b &\n z=true;", 5, "'z' is not declared")]
    public void Bad_statements_are_refused(string evolution, int line, string cause) => Checks.AssertRefused(Ispl("a b", evolution), line, cause);

    [Fact]
    public void Other_kinds_of_system_are_refused()
    {
        Checks.AssertRefused(Ispl("pc", "").Replace("boolean", "0..3"), 2, "'pc' is not declared boolean");
        Checks.AssertRefused(Ispl("a", "") + Ispl("b", ""), 6, "second Agent");
    }

    [Fact]
    public void Formulas_are_dropped_with_a_warning() =>
        ModelFile.Parse(Ispl("a", "") + "Evaluation on if M.a=true; end Evaluation Formulae AF on; end Formulae")
            .AssertWarns("the Formulae section is ignored");
}
