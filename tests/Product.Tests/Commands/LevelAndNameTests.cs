using System.Text.Json.Nodes;
using PbnStac.Models;
using PbnStac.Product.Tests.Reports;
using PbnStac.Storage;

namespace PbnStac.Product.Tests.Commands;

/// <summary>Users type and see names and levels in every command; JSON holds ids and one digit a gene.</summary>
public sealed class LevelAndNameTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    /// <summary>Dose is an input with three levels. Its highest turns Fate on for good, unless Brake is on.</summary>
    private const string Ginml = """
        <gxl><graph><node id="S_1" name="Dose" maxvalue="2" input="true"/><node id="S_2" name="Brake, soft" input="true"/>
        <node id="S_3" name="Fate"><value val="1"><exp str="S_3 | S_1 &amp; !S_2"/></value></node>
        <edge from="S_1" to="S_3" minvalue="2"/><edge from="S_2" to="S_3"/><edge from="S_3" to="S_3"/></graph></gxl>
        """;

    private readonly ScratchFolder folder = new();

    private string Model => folder.Write("m.ginml", Ginml);

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Check_and_attractors_show_names_and_levels()
    {
        JsonNode check = (await Tool.RunAsync("check", Model, "--set", "dose=1", "--json")).Json;
        Assert.Equal(["S_1", "S_2", "S_3"], check.Texts("genes"));
        Assert.Equal(["2", "1", "1"], check.Texts("levels"));
        Assert.Equal("1**", (string)check["held"]!);
        Assert.Matches("Dose +S_1 +0 to 2", (await Tool.RunAsync("check", Model, "--all")).Out);

        JsonNode list = (await Tool.RunAsync("attractors", Model, "--set", "Dose>=1,Brake, soft=0", "--json")).Json;
        Assert.Equal(["100", "101", "201"], list.Items("attractors").Select(attractor => (string)attractor["pattern"]!));
        string table = (await Tool.RunAsync("attractors", Model, "--show", "DOSE,Brake, soft")).Out;
        Assert.Contains("Dose=2, Brake, soft", table, StringComparison.Ordinal);
        Assert.DoesNotContain("S_", table, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_protocol_sets_a_level_as_one_gene()
    {
        string[] question = ["plan", Model, "--from", "000", "--to", "Fate=1", "--forbid", "fate", "--max-flips", "1", "--alternatives", "0"];
        Assert.Contains("switch Dose to 2.", (await Tool.RunAsync(question)).Out, StringComparison.Ordinal);
        JsonNode step = (await Tool.RunAsync([.. question, "--json", "--steps", folder.PathOf("steps.csv")])).Json.At("plans", "0", "steps", "0");
        Assert.Equal((2, "201"), (step.Number("set", "S_1"), (string)step.At("outcomes", "0", "state")!));
        Assert.Equal("state,flips\n000,S_1=2\n", File.ReadAllText(folder.PathOf("steps.csv")));

        string[] costs = ["--costs", folder.Write("costs.csv", "gene,cost\ndose,9\n\"Brake, soft\",2\nFate,20\n")];
        JsonNode sets = (await Tool.RunAsync(["controls", Model, "--to", "Fate=1", "--json", .. costs])).Json;
        Assert.Equal(["""{"S_1":2,"S_2":0}""", """{"S_3":1}"""], sets.Items("controls").Select(control => control["set"]!.ToJsonString()));
    }

    [Fact]
    public async Task A_stored_run_keeps_levels_and_named_states_and_its_report_shows_them()
    {
        BooleanNetwork read = ModelFile.Parse(Ginml).Network;
        var network = new BooleanNetwork(read.Genes, namedStates: [new("naive", read.ParsePattern("000"))]);
        var limits = new Control.Limits { Forbidden = [network.Find("Fate")] };
        string page = await Runs.ReportAsync(Runs.Searched(network, limits, to: "Fate=1", from: "naive"), folder);
        Assert.Equal([2, 1, 1], RunFolder.Load(folder.Root).Request.Problem.Network.Components.Select(gene => gene.MaxLevel));

        string printed = (await Tool.RunAsync("plan", folder.Root, "--from", "Naive", "--to", "fate=1")).Out;
        Assert.Contains("switch Dose to 2.", printed, StringComparison.Ordinal);
        await using OpenReport report = await browser.OpenAsync(page);
        Assert.Equal(["Dose to 2"], await report.TextsAsync("#protocol .flip b"));
        Assert.DoesNotContain("S_1", await report.TextAsync("main"), StringComparison.Ordinal);
    }
}
