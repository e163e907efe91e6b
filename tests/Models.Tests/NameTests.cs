using PbnStac.Models.Naming;

namespace PbnStac.Models.Tests;

public sealed class NameTests
{
    private static readonly BooleanNetwork Network =
        Of("S_1=GATA1;S_2=Erk;S_3=ERK;S_4=ATP;S_5=ATP;S_6=MEK4, MKK4;S_7=MEK4;S_8=S_1;S_9=a  b>c");

    [Theory]
    [InlineData("S_1=GATA1;S_2=PU1", "GATA1;PU1")]
    [InlineData("csa2=ATP;sa7=ATP;sa9=ADP;Own=other", "ATP (csa2);ATP (sa7);ADP;Own")]
    [InlineData("k1=A;k2=B;k3=k1", "A;B;k1 (k3)")]
    [InlineData("Pvf3=Vascular endothelial growth factor;CD45=PTPRC;IL_2=IL-2", "Pvf3;CD45;IL-2")]
    [InlineData("Wg1=Wg;Wg2=Wg;Wg3=Wg", "Wg1;Wg2;Wg3")]
    public void People_see_the_name_where_the_id_is_a_serial_number(string genes, string shown)
    {
        BooleanNetwork network = Of(genes);
        Assert.Equal(shown.Split(';'), network.Components.Select(gene => gene.Name));
        Assert.All(network.Components, gene => Assert.Equal(gene.First, network.Find(gene.Name).Index));
    }

    [Theory]
    [InlineData("gata1,s_2", "S_1 S_2")]
    [InlineData("ERK, Erk,S_1", "S_3 S_2 S_1")]
    [InlineData("mek4,mkk4,MEK4,a b>c", "S_6 S_7 S_9")]
    [InlineData("GATA1,MEK4, MKK4", "S_1 S_6")]
    [InlineData("ATP (S_5)", "S_5")]
    public void A_list_or_markers_take_ids_and_names(string typed, string ids)
    {
        Assert.Equal(ids.Split(' '), Network.Names.FindAll([typed]).Select(gene => gene.Id));
        string markers = string.Join(',', Network.Names.Split(typed).Select(name => name + "=1"));
        Assert.Equal(ids.Split(' ').Order(), Markers.Parse(markers, Network).HeldGenes().Select(Network.IdOf));
    }

    [Theory]
    [InlineData("erk", "'erk' may mean 2 genes: S_2 (Erk), S_3 (ERK).")]
    [InlineData("ATP", "'ATP' may mean 2 genes: S_4 (ATP), S_5 (ATP).")]
    [InlineData("GATA2", "The nearest name is 'GATA1'.")]
    public void A_doubtful_name_gets_its_candidates(string typed, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Network.Find(typed)).Message, StringComparison.Ordinal);

    private static BooleanNetwork Of(string genes) =>
        new([.. genes.Split(';').Select(gene => gene.Split('=')).Select(parts => new Gene(parts[0], [], parts[1]))]);
}
