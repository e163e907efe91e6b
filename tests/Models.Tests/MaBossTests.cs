namespace PbnStac.Models.Tests;

public sealed class MaBossTests
{
    private const string Inputs = "node A {} NODE B { } Node C { rate_up = 0; rate_down = 0.0; }\n";
    private const string Mutable = Inputs + """
        node X {
          logic = A;
          rate_up = $Low_X ? 0 : ($High_X ? 1E308 / $mutants : (@logic ? $u : 0));
          rate_down = $Low_X ? 1E308 / $mutants : ($High_X ? 0 : (@logic ? 0 : $d));
        }
        """;

    [Theory]
    [InlineData("logic = A & !B | C;", "A & !B | C")]
    [InlineData("logic = not A and B Or C && TRUE || 0;", "!A & B | C")]
    [InlineData("logic = A | B ^ C;", "(A | B) & !C | !(A | B) & C")]
    [InlineData("logic = A XOR B AND C;", "A & !(B & C) | !A & B & C")]
    [InlineData("logic = A ? B : C ? 0 : X;", "A & B | !A & !C & X")]
    [InlineData("logic = A ? B ? C : 1 : 0;", "A & (!B | C)")]
    [InlineData("logic = A + B + C >= 2;", "maj(A, B, C)")]
    [InlineData("logic = A - B;", "A & !B | B & !A")]
    [InlineData("logic = 1 + 2 * A - -B == 4 & C;", "A & B & C")]
    [InlineData("logic = A < B != 1;", "A | !B")]
    [InlineData("logic = 8 / 2 / 2 - 1 - 1;", "0")]
    [InlineData("logic = log(exp(A)) > .5;", "A")]
    [InlineData("rate_up = @logic ? $u : 0; rate_down = @logic ? 0 : $d; logic = !A;", "!A")]
    [InlineData("logic = A; rate_down = 0;", "X | A")]
    [InlineData("logic = A; rate_up = B;", "!X & B | X & A")]
    [InlineData("rate_up = A;", "X | A")]
    [InlineData("rate_down = A;", "X & !A")]
    [InlineData("rate_up = A - B; rate_down = 1;", "!X & A & !B")]
    [InlineData("rate_up = $a * A + (B ? $b / $c : 0); rate_down = $a * $b * C;", "!X & (A | B) | X & !C")]
    [InlineData("description = \"two\n \\\" ; } lines\"; // c\n# c\n logic = /* c */ @more; more = B;", "B")]
    public void The_rates_define_the_rule(string attributes, string plain) =>
        ModelFile.Parse($"{Inputs}node X {{ {attributes} }}").AssertRule("X", plain);

    [Fact]
    public void The_usual_form_reduces_to_the_logic()
    {
        LoadedModel model = ModelFile.Parse(Inputs + "node X { logic = A & X; rate_up = @logic ? $u : 0; rate_down = @logic ? 0 : $d; }");
        Assert.Equal([0, 3, Expression.And], model.Gene("X").Rules[0].Function.Code.ToArray());
        Assert.Equal(["A", "B", "C"], model.InputNames());
        model.AssertWarns("sizes of the rates are dropped");
        model.AssertWarns("no .cfg file sets '$d', '$u'");
    }

    [Theory]
    [InlineData("A : B ? 0 : A\nB : A ^ B;", "m.txt")]
    [InlineData("targets, factors\nA, A & !B\nB, A XOR B", "m.bnd")]
    [InlineData("node A\n{ logic = A & !B; }\nB, A ^ B", "m.bnet")]
    public void A_node_may_be_given_by_its_logic_alone(string text, string name)
    {
        LoadedModel model = ModelFile.Parse(text, name);
        Assert.Equal(["A", "B"], model.Names());
        model.AssertRule("A", "A & !B");
        model.AssertRule("B", on => on("A") != on("B"));
    }

    [Fact]
    public void A_misspelt_attribute_gets_a_warning() =>
        ModelFile.Parse("node A { Logic = !A; }").AssertWarns("line 1: the attribute 'Logic' of 'A' is ignored");

    [Theory]
    [InlineData("m.cfg", "$Low_X = 0; $High_X = FALSE; $mutants = 0; $u = 1; $d = 2 * $u", "A")]
    [InlineData("m.cfg", "$Low_X = 1; $High_X = 0; $mutants = 1;", "0")]
    [InlineData("m.bnd.cfg", "max_time = 5;\n[A, B].istate = 0.5 [0, 0], $u [1, 1];\n// $Low_X = 1;\n$Low_X = 0; $High_X = true; $mutants = 1;", "1")]
    [InlineData("m_runcfg.cfg", "$Low_X = 0; $High_X = 0; $d = 0;", "X | A")]
    public void A_cfg_file_sets_the_mutation_switches(string name, string settings, string plain)
    {
        using var folder = new ScratchFolder();
        folder.Write(name, settings);
        LoadedModel model = ModelFile.Load(folder.Write("m.bnd", Mutable));
        model.AssertRule("X", plain);
        model.AssertWarns("parameters are read from " + folder.PathOf(name));
    }

    [Theory]
    [InlineData("", "m.bnd, line 4: in the rate_up of 'X', the parameter '$Low_X' decides the logic")]
    [InlineData("$u = 1;\n$Low_X = $later;", "m.cfg, line 2: '$later' is neither")]
    [InlineData("max_time = 5\n$Low_X = 1;", "m.cfg, line 2: a ';' is missing before '$Low_X'")]
    public void A_cfg_file_that_does_not_settle_them_is_refused(string settings, string message)
    {
        using var folder = new ScratchFolder();
        folder.Write("m.cfg", settings);
        Assert.Contains(
            message, Assert.Throws<InputException>(() => ModelFile.Load(folder.Write("m.bnd", Mutable))).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("node X { logic = $p; }", "'$p' decides the logic")]
    [InlineData("node X { rate_up = $p ? 0 : A; }", "'$p' decides the logic")]
    [InlineData("node X { rate_up = A & $p; }", "'$p' decides the logic")]
    [InlineData("node X { rate_up = A ? 1 - $p : 0; }", "'$p' decides the logic")]
    [InlineData("node X { rate_up = 2 * $p > 1; }", "'$p' decides the logic")]
    [InlineData("node X { rate_up = log($p); }", "'$p' decides the logic")]
    [InlineData("node X { rate_up = f(A); }", "'f' is not supported")]
    [InlineData("node X { logic = Z; }", "'Z', which is not defined")]
    [InlineData("node X { rate_up = @logic; }", "no attribute '@logic'")]
    [InlineData("node X { logic = @a; a = !@logic; }", "circular")]
    [InlineData("node X { logic = log(8, 2, 2); }", "expected an operator or ')'")]
    [InlineData("node X { logic = \"A\"; }", "expected a node")]
    [InlineData("node X { logic = (A ? B); }", "expected ':'")]
    [InlineData("node X { logic = (A; }", "')'")]
    [InlineData("node X { logic = A }", "expected ';'")]
    [InlineData("node A { }", "'A' is declared twice")]
    [InlineData("division { rate = 1; }", "population block")]
    [InlineData("death { rate = 1; }", "population block")]
    [InlineData("/* open", "never closed")]
    public void Bad_nodes_are_refused(string text, string cause) => Checks.AssertRefused(Inputs + text, 2, cause);
}
