using System.Globalization;

namespace PbnStac.Models.Tests;

public sealed class PublishedModelTests
{
    private const string MultiValued = "sbml_multivalued.sbml";

    [Fact]
    public void The_multi_valued_sample_has_its_genes_and_fixed_point()
    {
        BooleanNetwork network = ModelFile.Load(Repository.Shared("models/formats/" + MultiValued)).Network;
        Assert.Equal((4, 1L), (network.Components.Length, FixedPointCounter.Count(network)));
    }

    [Fact]
    public void Every_sample_has_its_genes_and_fixed_points()
    {
        List<Dictionary<string, string>> rows = Repository.SharedTable("models/formats/index.tsv").FindAll(row => row["expect"] == "ok");
        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            LoadedModel model = ModelFile.Load(Repository.Shared("models/formats/" + row["file"]));
            Assert.StartsWith(row["file"].Split('_')[0], model.Format, StringComparison.OrdinalIgnoreCase);
            Assert.Equal(Number(row["genes"]), model.Network.Size);
            if (row["fixed_points"].Length > 0) Assert.Equal(Number(row["fixed_points"]), FixedPointCounter.Count(model.Network));
        });
    }

    [Fact]
    public void Every_unusable_sample_is_refused_with_its_cause()
    {
        Dictionary<string, string> causes = new()
        {
            ["aeon_missing_rule.aeon"] = "'CcrM' has regulators but no rule",
            ["aeon_uninterpreted.aeon"] = "'f_2' is an unknown function",
            ["maboss_parameter_switch.bnd"] = "'$case_a' decides the logic",
        };
        Assert.Equal(causes.Keys.Prepend(MultiValued),
            Repository.SharedTable("models/formats/index.tsv").Where(row => row["expect"] != "ok").Select(row => row["file"]));
        Assert.All(causes, refusal =>
        {
            string path = Repository.Shared("models/formats/" + refusal.Key),
                message = Assert.Throws<InputException>(() => ModelFile.Load(path)).Message;
            Assert.StartsWith(path + ", line ", message, StringComparison.Ordinal);
            Assert.Contains(refusal.Value, message, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void A_cfg_file_settles_the_published_parameter_switch()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("p53.bnd", File.ReadAllText(Repository.Shared("models/formats/maboss_parameter_switch.bnd")));
        folder.Write("p53.cfg", "$case_a = TRUE; $KMn_pMC = 1; $KMn_p = 0; $KMn_MC = 1; $KMn = 0.5;");
        LoadedModel model = ModelFile.Load(path);
        model.AssertRule("Mdm2C", "!Mdm2C & p53_h");
        model.AssertRule("Mdm2N", "Mdm2C | !Mdm2N & !p53");
    }

    [Fact]
    public void Every_published_model_has_its_genes_and_inputs()
    {
        List<Dictionary<string, string>> rows = Repository.SharedTable("models/bbm/expected.tsv");
        Assert.Equal(142, rows.Count);
        Assert.All(rows, row =>
        {
            BooleanNetwork network = ModelFile.Load(Repository.Shared("models/bbm/" + row["file"])).Network;
            Assert.Equal((Number(row["genes"]), Number(row["inputs"])), (network.Size, network.Inputs.Count()));
        });
    }

    [Theory]
    [InlineData(".sbml")]
    [InlineData(".aeon")]
    [InlineData(".booleannet.txt")]
    public void A_model_has_the_same_rules_in_every_format(string extension)
    {
        string[] files = Directory.GetFiles(Repository.Shared("models/bbm"), "*" + extension);
        Assert.NotEmpty(files);
        Assert.All(files, file => Checks.AssertEquivalent(ModelFile.Load(file[..^extension.Length] + ".bnet").Network, ModelFile.Load(file).Network));
    }

    [Theory]
    [InlineData("out.bnet")]
    [InlineData("out.sbml")]
    [InlineData("out.ispl")]
    public void Published_models_read_back_the_same(string name)
    {
        using var folder = new ScratchFolder();
        IEnumerable<string> samples = Repository.SharedTable("models/formats/index.tsv")
            .Where(row => row["expect"] == "ok").Select(row => "models/formats/" + row["file"]);
        Assert.All(samples.Concat(Repository.SharedTable("models/bbm/expected.tsv").Select(row => "models/bbm/" + row["file"])), file =>
        {
            LoadedModel model = ModelFile.Load(Repository.Shared(file));
            if (model.Network.IsProbabilistic && name != "out.bnet")
                Assert.Throws<InputException>(() => ModelFile.Save(model, folder.PathOf(name)));
            else WriterTests.AssertReadsBack(model, folder.PathOf(name));
        });
    }

    private static int Number(string cell) => int.Parse(cell, CultureInfo.InvariantCulture);
}
