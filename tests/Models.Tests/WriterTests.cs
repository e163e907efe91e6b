namespace PbnStac.Models.Tests;

public sealed class WriterTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("m.bnet", false)]
    [InlineData("m.TXT", true)]
    [InlineData("m.sbml", false)]
    [InlineData("m.ispl", false)]
    public void Random_networks_read_back_the_same(string name, bool probabilistic)
    {
        for (int seed = 0; seed < 200; seed++) AssertReadsBack(RandomNetworks.Create(seed, probabilistic), folder.PathOf(name));
    }

    [Fact]
    public void BoolNet_text_is_plain()
    {
        Assert.Empty(ModelFile.Save(
            ModelFile.Parse("A, ((B and (C and not not A)) or not (B or 0 or C))\nB, TRUE\ntargets, (factors)"), folder.PathOf("m.bn")));
        Assert.Equal("targets, factors\nA, (B & C & A) | !(B | C)\nB, 1\ntargets, (factors)\nC, C\nfactors, factors\n",
            File.ReadAllText(folder.PathOf("m.bn")));
    }

    [Fact]
    public void A_long_chain_of_xor_stays_small()
    {
        string[] genes = [.. Enumerable.Range(0, 40).Select(i => $"g{i}")];
        AssertReadsBack(
            ModelFile.Parse(string.Concat(genes.Select(gene => $"{gene} -? X\n")) + $"$X: {string.Join(" <=> ", genes)}"), folder.PathOf("m.bnet"));
        Assert.InRange(new FileInfo(folder.PathOf("m.bnet")).Length, 1, 20_000);
    }

    [Theory]
    [InlineData("m.bnet")]
    [InlineData("m.sbml")]
    public void Only_ispl_keeps_initial_states(string other)
    {
        LoadedModel model = ModelFile.Parse("a, b\nb, c") with { InitialStates = Pattern.Parse("0*1") };
        Assert.Empty(ModelFile.Save(model, folder.PathOf("m.ispl")));
        Assert.Equal(model.InitialStates, ModelFile.Load(folder.PathOf("m.ispl")).InitialStates);
        Assert.Contains("initial states are left out", Assert.Single(ModelFile.Save(model, folder.PathOf(other))), StringComparison.Ordinal);
    }

    [Fact]
    public void Only_sbml_keeps_labels()
    {
        const string Label = "<b a=\"1\">NF-κB & \n🧬</b>";
        var model = new LoadedModel(new BooleanNetwork([new Gene("s1", [], Label)]), "test", []);
        Assert.Empty(ModelFile.Save(model, folder.PathOf("m.xml")));
        Assert.Equal(Label, ModelFile.Load(folder.PathOf("m.xml")).Gene("s1").Label);
        Assert.Contains("display names", Assert.Single(ModelFile.Save(model, folder.PathOf("m.bnet"))), StringComparison.Ordinal);
    }

    [Fact]
    public void Ispl_holds_equally_likely_rules() => AssertReadsBack(ModelFile.Parse("a, b\na, 1\na, b\na, !b"), folder.PathOf("m.ispl"));

    [Fact]
    public void Held_genes_become_constants()
    {
        LoadedModel model = ModelFile.Parse("A, B");
        Assert.Contains("held genes 'B'",
            Assert.Single(ModelFile.Save(model with { Network = model.Network.Hold(Pattern.Parse("*1")) }, folder.PathOf("m.bnet"))),
            StringComparison.Ordinal);
        ModelFile.Load(folder.PathOf("m.bnet")).AssertRule("B", "1");
    }

    [Theory]
    [InlineData("A, A, 0.3\nA, B, 0.7", "m.sbml", "probabilities of 'A'")]
    [InlineData("A, A, 0.3\nA, B, 0.7", "m.ispl", "probabilities of 'A'")]
    [InlineData("Ca2+c* = V-PPase", "m.bnet", "cannot spell 'Ca2+c', 'V-PPase'")]
    [InlineData("$4EBP: true", "m.sbml", "cannot spell '4EBP'")]
    [InlineData("NFκB, 1", "m.ispl", "cannot spell 'NFκB'")]
    [InlineData("A* = Maj or LifetimeIs", "m.bnet", "reserves 'Maj', 'LifetimeIs'")]
    [InlineData("$TRUE: true", "m.bnet", "reserves 'TRUE'")]
    [InlineData("end, 1", "m.ispl", "reserves 'end'")]
    [InlineData("A, B", "m.docx", "names no format")]
    public void What_a_format_cannot_hold_is_refused_and_the_old_file_stays(string text, string name, string cause)
    {
        string path = folder.Write(name, "old"), message = Assert.Throws<InputException>(() => ModelFile.Save(ModelFile.Parse(text), path)).Message;
        Assert.StartsWith(path, message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    internal static void AssertReadsBack(LoadedModel model, string path)
    {
        ModelFile.Save(model, path);
        LoadedModel back = ModelFile.Load(path);
        Assert.Equal(model.Names(), back.Names());
        Assert.Equal(path.EndsWith(".ispl", StringComparison.Ordinal) ? model.InitialStates : null, back.InitialStates);
        Checks.AssertEquivalent(model.Network, back.Network);
    }
}
