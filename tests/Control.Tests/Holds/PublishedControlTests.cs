using PbnStac.Control.Holds;
using PbnStac.Models;

namespace PbnStac.Control.Tests.Holds;

/// <summary>Sets that other tools published, and predictions that were confirmed in the lab.</summary>
public sealed class PublishedControlTests
{
    [Fact]
    public void Every_published_case_holds() => Assert.All(Repository.SharedTable("models/control/cases.tsv"), row =>
    {
        BooleanNetwork network = Load(row["model"], row["set"]);
        HashSet<string>[] published = [.. row["sets"].Split(';').Select(set => set.Split(',').Where(hold => hold != "-").ToHashSet())];
        var limits = new Limits
        {
            Perturbation = Enum.Parse<PerturbationKind>(row["perturbation"], ignoreCase: true),
            MaxFlips = int.Parse(row["max_genes"], null),
            Forbidden = [.. row["forbid"].Split(',', StringSplitOptions.RemoveEmptyEntries).Select(network.Find)],
        };

        // Its sets of four genes take seconds, and are left to the benchmarks.
        if (row["case"] == "cf_grieco_mapk_per")
            (limits, published) = (limits with { MaxFlips = 3 }, Array.FindAll(published, set => set.Count <= 3));
        ControlList list = Find(network, row["from"], row["to"], limits);
        HashSet<string>[] found = [.. list.Sets.Select(set => set.Holds.Select(hold => $"{hold.Gene.Id}={hold.Level}").ToHashSet())];
        Assert.True(list.IsComplete, row["case"]);
        Assert.All(published, set => Assert.Contains(found, row["complete"] == "yes" ? set.SetEquals : set.IsSupersetOf));
        if (row["complete"] == "yes") Assert.Equal(published.Length, found.Length);
    });

    [Fact]
    public void Inhibiting_pdgf_signalling_sphk1_or_nfkb_kills_leukaemic_cells()
    {
        BooleanNetwork network = Load("psm_tlgl.bnet", "Stimuli=1,IL15=1,PDGF=0,Stimuli2=0,CD45=0,TAX=0");
        var limits = new Limits { Perturbation = PerturbationKind.Permanent, MaxFlips = 1, OnlyValues = Pattern.Of(NetworkState.Zero(network.Size)) };
        Assert.Superset(new HashSet<string> { "PDGFR=0", "SPHK1=0", "NFKB=0" }, Texts(Find(network, "Apoptosis=0,S1P=1", "Apoptosis=1", limits)));
    }

    [Fact]
    public void One_gene_held_for_a_while_is_proved_to_kill_cells_that_oscillate()
    {
        BooleanNetwork network = Load("../bbm/014-t-lgl-survival-network-2008.bnet", "v_Stimuli=1,v_IL15=1");
        network = network.Hold(Pattern.Create(network.Size, gene => network.IsInput(gene) ? false : null));
        ControlList list = Find(network, "v_Apoptosis=0", "v_Apoptosis=1", new Limits { Perturbation = PerturbationKind.Temporary, MaxFlips = 1 });
        Assert.True(list.IsComplete);
        Assert.Superset(new HashSet<string> { "v_JAK=0", "v_NFKB=0", "v_PI3K=0", "v_RAS=0", "v_STAT3=0" }, Texts(list));
    }

    [Fact]
    public void Pairs_with_smad_block_the_transition_that_tgfb_drives()
    {
        BooleanNetwork network = Load("psm_emt.bnet", "TGFB=1");
        string epithelial = StateWith(network, "Ecadherin Bcatenin_memb GSK3B Dest_compl BTrCP Patched SUFU RKIP miR200");
        var limits = new Limits { Perturbation = PerturbationKind.Permanent, MaxFlips = 2, OnlyValues = Pattern.Of(NetworkState.Zero(network.Size)) };
        ControlList list = Find(network, epithelial, "EMT=0", limits);
        Assert.True(list.IsComplete);
        Assert.Equal(["Csl", "DELTA", "NOTCH", "NOTCH_ic", "RAS", "SOS_GRB2"], list.Sets
            .Select(set => set.Holds.Select(hold => hold.Gene.Name).ToList())
            .Where(genes => genes.Remove("SMAD")).Select(Assert.Single).Order(StringComparer.Ordinal));

        var simulator = new HoldSimulator(list.Question, new Dynamics.Simulation.Rng(1), TestContext.Current.CancellationToken);
        Assert.InRange(simulator.ChanceOf(network.ParsePattern("SMAD=0"), 4000).Estimate, 0.04, 0.072);
        Assert.Equal(0, simulator.ChanceOf(network.ParsePattern("RAS=0"), 500).Estimate);
    }

    [Theory]
    [InlineData("Csf1=1", 0.926)]
    [InlineData("Csf1=0", 0.456)]
    public void Forced_cebpa_turns_pre_b_cells_into_macrophages_without_a_guarantee(string condition, double chance)
    {
        BooleanNetwork network = Load("wet_collombet2017.bnet", condition);
        string preB = StateWith(network, "Cd19 Cd19_gene E2a E2a_gene E2a_prot_Active Ebf1 Ebf1_gene Egr2 Ets1 Foxo1 Foxo1_gene Gfi1 Ikzf1 Il7ra "
            + "Mef2c Pax5 Pax5_gene Pax5_prot_active Runx1 Spi1_b1");
        var limits = new Limits
        {
            Perturbation = PerturbationKind.Permanent,
            Forbidden = [.. network.Genes.Where(gene => gene.Name != "Cebpa_ER").Select(gene => network.Find(gene.Name))],
        };
        ControlList list = Find(network, preB, "Mac1=1,Cd19=0", limits);
        Assert.True(list is { Sets: [], IsComplete: true });
        Assert.Equal("Cebpa_ER=1", list.Nearest[0].ToString());
        Frequencies.AssertNear(chance, list.Nearest[0].Success.Estimate, list.Nearest[0].Success.Runs, condition);
    }

    private static ControlList Find(BooleanNetwork network, string from, string to, Limits limits) =>
        Controls.Find(network, from, to, new ControlOptions { Limits = limits, TimeLimit = null }, TestContext.Current.CancellationToken);

    private static BooleanNetwork Load(string file, string condition)
    {
        BooleanNetwork network = ModelFile.Load(Repository.Shared("models/control/" + file)).Network;
        return condition.Length == 0 ? network : network.Hold(network.ParsePattern(condition));
    }

    private static string StateWith(BooleanNetwork network, string genesOn) =>
        NetworkState.Zero(network.Size).Flip([.. genesOn.Split(' ').Select(name => network.Find(name).Index)]).ToString();

    private static HashSet<string> Texts(ControlList list) => [.. list.Sets.Select(set => set.ToString())];
}
