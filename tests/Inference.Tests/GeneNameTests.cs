using PbnStac.Models;

namespace PbnStac.Inference.Tests;

public class GeneNameTests
{
    [Fact]
    public void Names_are_readable_unique_and_valid_in_BoolNet_text()
    {
        (string Id, string? Label, string Name)[] genes =
        [
            ("HLA-A", null, "HLA_A_2"), ("HLA_A", null, "HLA_A"), ("TNF-α", null, "TNF_alpha"),
            ("ALL", null, "gene_ALL"), ("14-3-3", null, "gene_14_3_3"),
            ("1", "ESTs", "ESTs_1"), ("2", "ESTs", "ESTs_2"), ("3", null, "gene_3"), ("基因", null, "gene"), ("<script>", null, "script"),
            ("Müller", null, "Muller"), ("Cafe\u0301s", null, "Cafes"),
            ("4", "wingless-type MMTV integration site family, member 5A", "wingless_type_MMTV_integration"),
        ];

        string[] names = GeneNames.For([.. genes.Select(gene => new MeasuredGene(gene.Id, gene.Label, []))], new Dictionary<string, string>());

        Assert.Equal(genes.Select(gene => gene.Name), names);
        Assert.Equal(names, ModelFile.Parse(string.Concat(names.Select(name => $"{name}, !{name}\n"))).Network.Genes.Select(gene => gene.Name));
    }

    [Fact]
    public void A_symbol_column_names_genes_whose_ids_are_accessions()
    {
        ExpressionTable table = TestTables.Read(
            "probe,description,symbol,a,b,c\nENSG00000141510,tumour protein,TP53,1,2,3\nMYC,oncogene,c-Myc,3,2,1\n1007_s_at,,---,2,3,1");

        Assert.Equal(["TP53", "MYC", "gene_1007_s_at"], TestTables.Infer(table).Genes.Select(gene => gene.Name));
        Assert.Equal(["MYC_2", "MYC"], GeneNames.For(table.Genes[1..], new Dictionary<string, string> { ["1007_s_at"] = "MYC" }));
    }

    [Theory]
    [InlineData("model.bnet")]
    [InlineData("model.sbml")]
    public void A_saved_model_opens_with_the_same_names_and_rules(string file)
    {
        using var folder = new ScratchFolder();
        string[] ids = ["HLA-A", "14-3-3", "TNF-α", "targets", "<b>"];
        InferredNetwork inferred =
            TestTables.Infer(TestTables.Of(ids.Zip(TestTables.Noise(new(1), ids.Length, 20))), new() { Rules = file == "model.bnet" ? 3 : 1 });

        ModelFile.Save(inferred.Model, folder.PathOf(file));
        BooleanNetwork opened = ModelFile.Load(folder.PathOf(file)).Network;

        Assert.Equal(inferred.Genes.Select(gene => gene.Name), opened.Genes.Select(gene => gene.Name));
        Assert.Equal(inferred.Genes.Select(gene => gene.Rules.Length), opened.Genes.Select(gene => gene.Rules.Length));
        Assert.All(inferred.Network.Genes.SelectMany(gene => gene.Rules).Zip(opened.Genes.SelectMany(gene => gene.Rules)), pair =>
        {
            Assert.True(TestTables.Agree(pair.First.Function, pair.Second.Function, ids.Length));
            Assert.Equal(pair.First.Probability, pair.Second.Probability, 1e-6);
        });
    }

    [Theory]
    [InlineData("a", "5HT", "cannot name")]
    [InlineData("a", "true", "cannot name")]
    [InlineData("z", "Z", "not among")]
    public void A_chosen_name_that_cannot_be_used_is_refused(string id, string name, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<InputException>(() => GeneNames.For([new("a", null, [])], new Dictionary<string, string> { [id] = name })).Message);
}
