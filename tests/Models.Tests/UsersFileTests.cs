namespace PbnStac.Models.Tests;

/// <summary>Files of the kinds that users of other programs have: each is read rightly, warned of, or refused by its name.</summary>
public sealed class UsersFileTests
{
    [Theory]
    [InlineData("labels.sbml", "GATA1 PU1", 2)]
    [InlineData("levels.sbml", "A B", 2)]
    [InlineData("toggle.zginml", "A B", 2)]
    [InlineData("toggle.ginml", "A B", 2)]
    [InlineData("toggle.cnet", "x1 x2", 2)]
    [InlineData("equals-rules.txt", "Gata Spi Epo", 4)]
    [InlineData("gene-rule.txt", "ga gb gc gd", 2)]
    [InlineData("name-14-3-3.bnet", "14-3-3 Q", 2)]
    [InlineData("name-14-3-3.txt", "14-3-3 Q", 2)]
    [InlineData("name-4EBP1.bnet", "4EBP1 Q", 2)]
    [InlineData("name-Ca2plus.bnet", "Ca2+ Q", 2)]
    [InlineData("name-IL-2.bnet", "IL-2 Q", 2)]
    [InlineData("name-p53-dot.bnet", "p53.active Q", 2)]
    [InlineData("nested-apply.sbml", "A B", 2)]
    [InlineData("log-base.bnd", "A B", 2)]
    [InlineData("rate-twice.bnd", "A B", 2)]
    public void It_has_its_genes_and_fixed_points(string file, string genes, int fixedPoints)
    {
        LoadedModel model = ModelFile.Load(PathOf(file));
        Assert.Equal(genes.Split(' '), model.Network.Components.Select(gene => gene.Name));
        Assert.Equal(fixedPoints, FixedPointCounter.Count(model.Network));
        Assert.True(file.EndsWith(".bnd", StringComparison.Ordinal) || model.Warnings.IsEmpty);
    }

    [Theory]
    [InlineData("A = B AND NOT C")]
    [InlineData("A(t+1) = B(t) ∧ ¬C(t)")]
    [InlineData("A' := B & !C;")]
    [InlineData("A <- (B and not C) # comment")]
    [InlineData("Node,Boolean function,Reference\nA,B and not C,Smith")]
    [InlineData("My model\ntarget\trule\nA\tB & !C")]
    [InlineData("# 1 = A\n# 2 = B\n.v 3\n.l 3 C\n.n 1 2 2 3\n10 1\n-1 0\n.n 2 0\n.n 3 1 3\n1 1\n.e")]
    [InlineData("node A { logic = 0; logic = log(8 * B + 1, 3) > 1.9 & !C; } node B {} node C {}")]
    public void A_rule_is_read_in_the_ways_that_people_write_it(string text)
    {
        LoadedModel model = ModelFile.Parse(text);
        Assert.Equal(3, model.Network.Size);
        model.AssertRule("A", "B & !C");
    }

    [Fact]
    public void Names_may_hold_symbols_and_in_rule_text_blanks()
    {
        Assert.Equal(["Cell cycle", "n", "IL-2/R", "Ca2+"], ModelFile.Parse("Cell  cycle = IL-2/R OR Ca2+\nn = NOT Cell cycle AND n").Names());
        Assert.Equal(["IL-2", "IL-4"], ModelFile.Parse("IL-2, !IL-4\nIL-4, !IL-2").Names());
        Assert.Equal(["gene", "rule"], ModelFile.Parse("gene, rule\nrule, !gene").Names());
        Checks.AssertRefused("A = B C", 1, "expected an operator");
        Checks.AssertRefused("A = B + C", 1, "");
    }

    [Theory]
    [InlineData("glued-not.txt", "a blank may be missing: 'not Gata6'")]
    [InlineData("plus-as-or.txt", "If OR was meant")]
    [InlineData("or-lines.bnet", "join the lines with |")]
    [InlineData("A, BandC\nB, 1\nC, 1", "blanks may be missing: 'B and C'")]
    [InlineData("A = B.C\nB = A\nC = A", "If AND was meant")]
    [InlineData("A, 1-B\nB, !A", "If NOT was meant")]
    [InlineData("A, B+C", "If OR was meant")]
    [InlineData("Epo\tGata\nSpi\tGata", "wiring diagram")]
    public void A_likely_slip_is_named(string fileOrText, string warning) => Read(fileOrText).AssertWarns(warning);

    [Theory]
    [InlineData("edges.tsv", "wiring diagram")]
    [InlineData("signed.sif", "wiring diagram")]
    [InlineData("truth-table.csv", "truth table")]
    [InlineData("bma.json", "BioModelAnalyzer")]
    [InlineData("boolsim-and.net", "bioLQM -if boolsim")]
    [InlineData("boolsim-simple.net", "bioLQM -if boolsim")]
    [InlineData("Gene1,Gene2,Type\nA,B,+\nB,A,-", "wiring diagram")]
    [InlineData("A,B,1\nB,A,-1", "wiring diagram")]
    [InlineData("A activates B\nB inhibits A", "wiring diagram")]
    [InlineData("A -> B\nB -| A", "wiring diagram")]
    [InlineData("digraph G {\nA -> B;\n}", "DOT")]
    [InlineData("<graphml><graph/></graphml>", "GraphML")]
    [InlineData("<sbgn><map/></sbgn>", "casq")]
    [InlineData("<AnalysisInput/>", "BioModelAnalyzer")]
    [InlineData("{\n\"elements\": []}", "JSON")]
    [InlineData("A+!B=C\nC=A", "CellNetAnalyzer")]
    [InlineData("A:2 <- B\nB <- !A", "mnet")]
    public void Another_format_is_refused_by_its_name(string fileOrText, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(fileOrText)).Message, StringComparison.Ordinal);

    [Fact]
    public void Chosen_cfg_files_apply_in_order()
    {
        using var folder = new ScratchFolder();
        string model = PathOf("knock.bnd"), mutant = PathOf("knock_mutant.cfg");
        ModelFile.Load(model, [mutant]).AssertRule("A", "A & !B");
        ModelFile.Load(model, [mutant, folder.Write("rescue.cfg", "$u_A = $u_B;")]).AssertRule("A", "!B");
        Assert.Contains("only a MaBoSS model", Assert.Throws<InputException>(() => ModelFile.Load(PathOf("toggle.cnet"), [mutant])).Message);
    }

    private static string PathOf(string file) => Path.Combine(Repository.Root, "tests", "Models.Tests", "Files", file);

    private static LoadedModel Read(string fileOrText) =>
        File.Exists(PathOf(fileOrText)) ? ModelFile.Load(PathOf(fileOrText)) : ModelFile.Parse(fileOrText);
}
