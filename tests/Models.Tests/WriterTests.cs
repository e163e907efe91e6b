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
        for (int seed = 0; seed < Sweep.Of(200); seed++) AssertReadsBack(RandomNetworks.Create(seed, probabilistic), folder.PathOf(name));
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
    [InlineData("Ca2+c* = V-PPase or V_PPase", "m.bnet", "'Ca2+c' to Ca2_c, 'V-PPase' to V_PPase_2.")]
    [InlineData("$4EBP: true", "m.sbml", "'4EBP' to _4EBP.")]
    [InlineData("NFκB, 1", "m.ispl", "'NFκB' to NFkappaB.")]
    [InlineData("A* = Maj or LifetimeIs", "m.bnet", "'Maj' to Maj_, 'LifetimeIs' to Lif_eti_meI_s.")]
    [InlineData("$TRUE: true", "m.bnet", "'TRUE' to TRUE_.")]
    [InlineData("end, 1", "m.ispl", "'end' to end_.")]
    public void A_name_that_a_format_cannot_hold_is_changed_and_listed(string text, string name, string changes)
    {
        LoadedModel model = ModelFile.Parse(text);
        Assert.EndsWith($"renamed: {changes}", Assert.Single(ModelFile.Save(model, folder.PathOf(name))), StringComparison.Ordinal);
        AssertReadsBack(model, folder.PathOf(name));
    }

    [Theory]
    [InlineData("A, A, 0.3\nA, B, 0.7", "m.sbml", "probabilities of 'A'")]
    [InlineData("A, A, 0.3\nA, B, 0.7", "m.ispl", "probabilities of 'A'")]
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
        string warnings = string.Concat(ModelFile.Save(model, path));
        LoadedModel back = ModelFile.Load(path);
        Assert.Equal(model.Names().Length, back.Names().Length);
        Assert.All(model.Names().Zip(back.Names()).Where(name => name.First != name.Second),
            name => Assert.Contains($"'{name.First}' to {name.Second}", warnings, StringComparison.Ordinal));
        Assert.Equal(path.EndsWith(".ispl", StringComparison.Ordinal) ? model.InitialStates : null, back.InitialStates);
        Checks.AssertEquivalent(model.Network, new([.. back.Network.Genes.Zip(model.Names(), (gene, name) => new Gene(name, gene.Rules))]));
    }
}
