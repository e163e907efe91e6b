using PbnStac.Models.Formats;
using static PbnStac.Models.Tests.Samples;

namespace PbnStac.Models.Tests;

public sealed class LimitTests
{
    [Theory]
    [InlineData("BoolNet")]
    [InlineData("SBML-qual")]
    [InlineData("AEON")]
    [InlineData("BooleanNet")]
    [InlineData("ISPL")]
    [InlineData("ASSA-PBN")]
    [InlineData("MaBoSS")]
    public void Rules_nest_up_to_the_limit_and_no_deeper(string format)
    {
        ModelFile.Parse(Nested(format, ModelLimits.Nesting - 11)).AssertRule("A", "!A");
        Assert.Contains("deeper than the limit of 100,000",
            Assert.Throws<InputException>(() => ModelFile.Parse(Nested(format, ModelLimits.Nesting + 1))).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("m.bnet")]
    [InlineData("m.sbml")]
    [InlineData("m.ispl")]
    public void Deep_rules_are_written(string name)
    {
        using var folder = new ScratchFolder();
        WriterTests.AssertReadsBack(ModelFile.Parse($"A, {Repeat("B & (C | (", 15_000)}A{Repeat("))", 15_000)}"), folder.PathOf(name));
    }

    [Fact]
    public void Genes_are_read_up_to_the_limit_and_no_further()
    {
        string text = string.Concat(Enumerable.Range(0, ModelLimits.Genes).Select(g => $"g{g}, !g{g / 2}\n"));
        Assert.Equal(200_000, ModelFile.Parse(text).Network.Size);
        Checks.AssertRefused(text + "more, g0", 200_001, "more genes than the limit of 200,000");
        Checks.AssertRefused("2000000000\n1 1", 1, "from 1 to 200,000");
    }

    [Fact]
    public void A_file_past_the_limit_is_refused()
    {
        using var folder = new ScratchFolder();
        using (FileStream file = File.Create(folder.PathOf("m.bnet"))) file.SetLength(ModelLimits.FileBytes + 1L);
        Assert.Contains(
            "limit of 256 MB", Assert.Throws<InputException>(() => ModelFile.Load(folder.PathOf("m.bnet"))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Short_files_that_stand_for_huge_rules_are_refused()
    {
        const string Cause = "limit of 20,000,000";
        Checks.AssertRefused($"A, {Repeat("maj(B, C, ", 2)}{Repeat("sumis(B, ", 40)}A{Repeat(", 1)", 40)}))", 1, Cause);
        Checks.AssertRefused(
            $"node A {{ a0 = A; {string.Concat(Enumerable.Range(0, 80).Select(i => $"a{i + 1} = @a{i} & @a{i}; "))} logic = @a80; }}", 1, Cause);

        using var folder = new ScratchFolder();
        LoadedModel model = ModelFile.Parse($"$A: {Repeat("A ^ (A & (", 40)}A{Repeat("))", 40)}");
        Assert.Contains(Cause, Assert.Throws<InputException>(() => ModelFile.Save(model, folder.PathOf("m.bnet"))).Message, StringComparison.Ordinal);
    }

    private static string Nested(string format, int depth)
    {
        string rule = $"{Repeat(format == "ISPL" ? "~(" : "!(", depth)}A{Repeat(")", depth)}";
        return format switch
        {
            "BoolNet" => $"A, {rule}",
            "SBML-qual" => Sbml(Species("A"), Transition("A", Term($"{Repeat("<apply><not/>", depth)}<ci>A</ci>{Repeat("</apply>", depth)}"))),
            "AEON" => $"$A: {rule}",
            "BooleanNet" => $"A* = {rule}",
            "ISPL" => Ispl("A", $"A=true if {rule}=true; A=false if {rule}=false;"),
            "ASSA-PBN" => $"type=aro\nn=1\nnodeNames\nA\nendNodeNames\nnode A\n1: {rule}\nendNode",
            _ => $"node A {{ logic = {rule}; }}",
        };
    }
}
