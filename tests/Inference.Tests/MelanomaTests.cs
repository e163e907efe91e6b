using PbnStac.Inference.Tables;
using PbnStac.Models;
using static PbnStac.Inference.Tests.TestTables;

namespace PbnStac.Inference.Tests;

/// <summary>On the data of Bittner et al. (2000), from which the paper's models come.</summary>
public class MelanomaTests
{
    private const string Seven = "25485,108208,130057,234237,266361,324901,759948";

    private const string Thirty = "23185,25485,31251,36950,39159,39781,44563,49665,51018,108208,112500,128100,130057,142076,161992,"
        + "234237,241530,266361,306013,324901,343072,357278,376725,417218,754538,759948,809473,812276,813533,897806";

    private static readonly TableOptions Options = new() { Sheet = "CUTANEOUS MELANOMA", Columns = "F:AJ", Genes = Seven.Split(',') };

    private static string Workbook => Repository.Shared("data/bittner-melanoma.xls");

    [Fact]
    public void Seven_clones_have_their_known_best_CODs()
    {
        var table = ExpressionTable.Read(Workbook, Options);
        InferredNetwork inferred = Infer(table);

        Assert.Equal([0.4667, 0.8, 0.6, 0.6, 0.8, 0.6, 0.7333], inferred.Genes.Select(gene => Math.Round(gene.Rules[0].Cod, 4)));
        Assert.Equal(new("CUTANEOUS MELANOMA", GenesIn.Rows, 2, "column A", "52,119,251,272,1267,2386,2624,4579", "F:AJ"), table.Source);
        Assert.Equal(["reticulon_1", "hydroxyacyl_Coenzyme_A", "ESTs", "pirin", "melan_A"], inferred.Genes.Take(5).Select(gene => gene.Name));
        Assert.Contains(inferred.Warnings, warning => warning.Contains("few samples (31)"));
    }

    [Fact]
    public void The_same_data_saved_as_CSV_gives_the_same_model()
    {
        string csv = string.Concat(SheetFile.Open(Workbook, Options).Rows.Select(row =>
            string.Join(',', row.Cells.Select(cell => $"\"{cell.Replace("\"", "\"\"")}\"")) + "\r\n"));
        var three = new InferenceOptions { Rules = 3 };

        Assert.Equal(Describe(Infer(ExpressionTable.Read(Workbook, Options), three)),
            Describe(Infer(Read(csv, Options with { Sheet = null }), three)));

        static IEnumerable<string> Describe(InferredNetwork inferred) =>
            inferred.Network.Genes.SelectMany(gene =>
                gene.Rules.Select(rule => $"{gene.Name} {string.Join(' ', rule.Function.Code)} {rule.Probability}"));
    }

    [Theory]
    [InlineData("bn7.bnet", Seven)]
    [InlineData("bn10.bnet", "25485,39781,49665,108208,130057,234237,266361,324901,357278,759948")]
    // DRAP1's first best predictor has a fitted value of exactly one half, which rounds up here; the authors' model has the next in the tie.
    [InlineData("bn30.bnet", Thirty, "DRAP1")]
    public void The_paper_preset_gives_the_authors_rules(string model, string genes, params string[] differing)
    {
        BooleanNetwork theirs = ModelFile.Load(Repository.Shared($"models/paper/{model}")).Network;
        BooleanNetwork ours = Infer(ExpressionTable.Read(Workbook, Options with { Genes = genes.Split(',') }), new() { AsInPaper = true }).Network;

        Assert.Equal(theirs.Size, ours.Size);
        Assert.Equal(differing,
            theirs.Genes.Where((gene, g) => !Agree(gene.Rules[0].Function, ours.Genes[g].Rules[0].Function, ours.Size)).Select(gene => gene.Name));
    }

    [Fact]
    public void Without_flags_the_sheet_and_the_columns_are_asked_for()
    {
        Assert.Contains(
            "Choose one with --sheet", Assert.Throws<InputException>(() => ExpressionTable.Read(Workbook, Options with { Sheet = null })).Message);
        Assert.Contains(
            "--columns F:AQ", Assert.Throws<InputException>(() => ExpressionTable.Read(Workbook, Options with { Columns = null })).Message);
    }
}
