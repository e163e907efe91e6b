using static PbnStac.Models.Tests.Samples;

namespace PbnStac.Models.Tests;

public sealed class SbmlTests
{
    private static readonly string Inputs = Input("B", "q:id='one' q:thresholdLevel='1' q:sign='negative'")
        + Input("C", "q:id='zero' q:thresholdLevel='0'") + Input("C", "q:id='bare'");

    [Theory]
    [InlineData("<apply><and/><ci> A </ci><ci>B</ci><ci>C</ci></apply>", "A & B & C")]
    [InlineData("<apply><or/><ci>B</ci></apply>", "B")]
    [InlineData("<apply><and/></apply>", "1")]
    [InlineData("<apply><xor/><ci>A</ci><ci>B</ci><ci>C</ci></apply>", "sumis(A, B, C, 1) | A & B & C")]
    [InlineData("<apply><implies/><ci>B</ci><apply><not/><ci>C</ci></apply></apply>", "!B | !C")]
    [InlineData("<apply><or/><false/><apply><and/><true/><cn> 1 </cn><ci>B</ci></apply></apply>", "B")]
    [InlineData("<apply><geq/><ci>B</ci><ci>one</ci></apply>", "B")]
    [InlineData("<apply><lt/><ci>B</ci><ci>one</ci></apply>", "!B")]
    [InlineData("<apply><gt/><ci>C</ci><ci>zero</ci></apply>", "C")]
    [InlineData("<apply><and/><ci>one</ci><ci>bare</ci></apply>", "B & C")]
    [InlineData("<apply><leq/><ci>A</ci><ci>B</ci><ci>C</ci></apply>", "(!A | B) & (!B | C)")]
    [InlineData("<semantics><ci>B</ci><annotation>C</annotation></semantics>", "B")]
    public void Math_is_read(string math, string plain) =>
        ModelFile.Parse(Sbml(Species("A B C"), Transition("A", Term(math), Inputs))).AssertRule("A", plain);

    [Fact]
    public void Comparisons_compare_whole_numbers_on_either_side()
    {
        Dictionary<string, Func<int, int, bool>> operators = new()
        {
            ["eq"] = (a, b) => a == b,
            ["neq"] = (a, b) => a != b,
            ["geq"] = (a, b) => a >= b,
            ["gt"] = (a, b) => a > b,
            ["leq"] = (a, b) => a <= b,
            ["lt"] = (a, b) => a < b,
        };
        (string Math, Func<Func<string, bool>, int> Value)[] sides =
            [("<ci>A</ci>", on => on("A") ? 1 : 0), ("<ci>B</ci>", on => on("B") ? 1 : 0), ("<cn>-1</cn>", _ => -1),
                ("<cn>0</cn>", _ => 0), ("<cn>1.0</cn>", _ => 1), ("<cn>2</cn>", _ => 2)];
        foreach (var (op, left, right) in from op in operators from left in sides from right in sides select (op, left, right))
            ModelFile.Parse(Sbml(Species("A B"), Transition("A", Term($"<apply><{op.Key}/>{left.Math}{right.Math}</apply>"))))
                .AssertRule("A", on => op.Value(left.Value(on), right.Value(on)));
    }

    [Fact]
    public void The_first_term_that_holds_sets_every_output()
    {
        LoadedModel model = ModelFile.Parse(
            Sbml(Species("A B C D"), Transition("A D", Term("<ci>A</ci>", 0) + Term("<ci>B</ci>") + Term("<ci>C</ci>", 0), fallback: 1)));
        model.AssertRule("A", "!A & (B | !C)");
        model.AssertRule("D", "!A & (B | !C)");
    }

    [Fact]
    public void A_default_alone_is_a_constant_and_inputs_stay_free()
    {
        LoadedModel model = ModelFile.Parse(Sbml(
            Species("On Off Empty Unset") + Species("Fixed", "q:constant='true' q:initialLevel='1'"),
            Transition("On", "", Input("Off"), fallback: 1) + Transition("Off", "") + Transition("Empty", "", fallback: null)));
        model.AssertRule("On", "1");
        model.AssertRule("Off", "0");
        Assert.Equal(["Empty", "Unset", "Fixed"], model.InputNames());
        Assert.Null(model.InitialStates);
        model.AssertWarns("initial levels are ignored");
    }

    [Fact]
    public void The_id_is_the_name_and_the_name_a_label()
    {
        LoadedModel model = ModelFile.Parse("\n<?xml version='1.0' encoding='utf-16'?>"
            + Sbml(Species("s_1 s_2", "q:name='RAS/RAF &amp; co'") + $"<annotation>{Species("hidden")}</annotation>", ""));
        Assert.Equal([("s_1", "RAS/RAF & co"), ("s_2", "RAS/RAF & co")], model.Network.Genes.Select(gene => (gene.Name, gene.Label!)));
    }

    [Theory]
    [InlineData("", "missing or empty math")]
    [InlineData("<apply/>", "empty <apply/>")]
    [InlineData("<ci>Z</ci>", "'Z' is the id of neither")]
    [InlineData("<apply><plus/><ci>A</ci><ci>B</ci></apply>", "'plus' is not supported")]
    [InlineData("<apply><csymbol>f</csymbol><ci>A</ci></apply>", "'f' is an unknown function")]
    [InlineData("<apply><not/><ci>A</ci><ci>B</ci></apply>", "cannot take 2 operands")]
    [InlineData("<apply><eq/><ci>A</ci><cn>0.5</cn></apply>", "not a whole number")]
    [InlineData("<apply><eq/><ci>C</ci><ci>bare</ci></apply>", "no thresholdLevel")]
    [InlineData("<cn>2</cn>", "other than 0 or 1")]
    [InlineData("<ci>A</ci><ci>B</ci>", "one expression")]
    [InlineData("<ci>A</cn>", "not well formed")]
    public void Bad_math_is_refused(string math, string cause) =>
        Checks.AssertRefused(Sbml(Species("A B C"), Transition("A", Term(math), Inputs)), 3, cause);

    [Fact]
    public void An_empty_rule_with_no_inputs_is_an_input()
    {
        LoadedModel model = ModelFile.Parse(Sbml(Species("A"), Transition("A", Term("<apply> </apply>"))));
        Assert.Equal(["A"], model.InputNames());
        model.AssertWarns("no inputs and an empty rule");
    }

    [Fact]
    public void What_is_no_single_network_is_refused()
    {
        string both = Species("A B"), term = Term("<ci>B</ci>");
        Checks.AssertRefused(Sbml(both, Transition("A", "", Input("B"), fallback: null)), 3, "'A' has inputs but no function terms");
        Checks.AssertRefused(Sbml(both, Transition("A", term, fallback: null)), 3, "one defaultTerm");
        Checks.AssertRefused(Sbml(both, Transition("A", term) + Transition("A", term)), 4, "'A' is the output of two transitions");
        Checks.AssertRefused(Sbml(Species("A B", "q:constant='true'"), Transition("A", term)), 3, "'A' is declared constant");
        Checks.AssertRefused(Sbml(both, Transition("A", term, effect: "production")), 3, "'production'");
        Checks.AssertRefused(Sbml(both, Transition("A", term, Input("B", "q:transitionEffect='consumption'"))), 3, "'consumption'");
        Checks.AssertRefused(Sbml(both, Transition("Z", term)), 3, "no species has the id 'Z'");
        Checks.AssertRefused(Sbml(both, Transition("A", "<q:functionterm/>")), 3, "'functionterm' does not belong");
        Checks.AssertRefused(Sbml(both, "").Replace("q:listOfTransitions", "listOfTransitions"), 3, "not in the namespace");
        Checks.AssertRefused(Sbml(Species("A A"), ""), 2, "'A' is declared twice");
        Checks.AssertRefused(Sbml(both, "").Replace("qual/version1", "other"), 1, "no qual species");
        Checks.AssertRefused("<html/>", 1, "not SBML");
    }

    [Fact]
    public void Entities_are_never_expanded()
    {
        using var folder = new ScratchFolder();
        string body = Sbml(Species("A"), Transition("A", Term("<ci>&e;</ci>")));
        Checks.AssertRefused($"<!DOCTYPE sbml [<!ENTITY e SYSTEM '{new Uri(folder.Write("name.txt", "A"))}'>]>{body}", 3, "undeclared entity");
        Checks.AssertRefused($"<!DOCTYPE sbml [<!ENTITY e 'A'>]>{body}", 3, "undeclared entity");
    }
}
