using System.Text.Json.Nodes;

namespace PbnStac.Product.Tests.Commands;

public sealed class ScreenCommandTests : IDisposable
{
    // Death needs both shields down. Each is up in half the cells, and nothing reads Bystander.
    private const string Shields = "targets, factors\nA, A\nB, B\nDeath, !A & !B\nClock, !Clock & A\nBystander, A\n";

    private readonly ScratchFolder folder = new();

    private string Model => folder.Write("shields.bnet", Shields);

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Every_set_gets_a_row_with_its_share_readouts_and_synergy()
    {
        JsonNode result = (await RunAsync("--to Death=1 --forbid Death --readout Clock,Death-A --cells 4000 --json")).Json;
        Dictionary<string, JsonNode> rows = result.Items("rows").ToDictionary(SetOf);

        Assert.Equal((32, 32, true), (rows.Count, result.Number("sets"), (bool)result["complete"]!));
        Assert.InRange(result.Number("untreated", "estimate"), 0.22, 0.28);
        Assert.Equal("A=0,B=0", SetOf(result.At("rows", "0")));
        Assert.Equal((1, 1), (rows["A=0,B=0"].Number("success", "estimate"), rows["A=0,B=0"].Number("readouts", "Death-A")));
        Assert.InRange(rows["A=0,B=0"].Number("synergy"), 0.46, 0.54);
        Assert.True((bool)rows["A=0,B=0"]["remeasured"]!);
        Assert.Null(rows["A=1"]["synergy"]);
        Assert.InRange(rows["A=1"].Number("readouts", "Clock"), 0.47, 0.53);
        Assert.Equal(rows["A=0"].Number("success", "estimate"), rows["A=0,Bystander=1"].Number("success", "estimate"));
    }

    [Fact]
    public async Task The_threads_do_not_change_the_result_and_the_seed_does()
    {
        async Task<string> Output(string options) => (await RunAsync($"--to Death=1 --json {options}")).Out;
        string first = await Output("--threads 1");
        Assert.Equal(first, await Output("--threads 3"));
        Assert.NotEqual(first, await Output("--seed 2"));
    }

    [Fact]
    public async Task The_table_has_plain_numbers_and_no_formula()
    {
        string table = folder.PathOf("screen.csv");
        Ran ran = await Tool.RunAsync("screen", Model, "--to", "Death=1", "--allow", "A,B", "--minimize=-Death", "--table", table);
        string[] lines = File.ReadAllLines(table);

        Assert.Contains("Holding A off, B off takes -Death from", ran.Out, StringComparison.Ordinal);
        Assert.StartsWith("set,genes,success,low,high,synergy,synergy_error,mean -Death,", lines[0], StringComparison.Ordinal);
        Assert.StartsWith("untreated,0,0.2", lines[1], StringComparison.Ordinal);
        Assert.Matches(@"^A=0 B=0,2,1,0\.99\d+,1,0\.[45]\d*,0\.\d+,-1,0,", lines[2]);
        Assert.Equal(2 + 8, lines.Length);
    }

    [Theory]
    [InlineData("--to Death=1 --readout Nope", "Nope")]
    [InlineData("--to Death=1 --readout A+", "must be a gene or a sum")]
    [InlineData("--to Death=1 --minimize A --maximize B", "Only one readout")]
    [InlineData("--to Death=1 --cells 0", "--cells")]
    [InlineData("--to Death=1 --rates", "Only a MaBoSS model has rates")]
    [InlineData("--to Death=1 --allow A --set A=1", "No gene may be held")]
    [InlineData("--to Death=1 --set Death=0", "contradicts")]
    public async Task Bad_input_gets_one_message(string options, string cause) => (await RunAsync(options)).AssertRefused(cause);

    [Fact]
    public async Task Attractors_are_grouped_by_phenotype()
    {
        JsonNode[] rows = (await Tool.RunAsync("attractors", Model, "--by", "Death,Clock", "--json")).Json.Items("phenotypes");
        Ran text = await Tool.RunAsync("attractors", Model, "--by", "Death,Clock");

        Assert.Equal("""{"Death":0,"Clock":null}""", rows[0].At("markers").ToJsonString());
        Assert.Equal([2, 1, 1], rows.Select(row => row.Items("attractors").Length));
        Assert.InRange(rows[0].Number("basin"), 0.47, 0.53);
        Assert.Equal(1, rows.Sum(row => row.Number("basin")), 9);
        Assert.Matches(@"\noff +oscillating +[\d.]+% +2: A\d, A\d\n", text.Out);
    }

    private static string SetOf(JsonNode row) => string.Join(',', row["set"]!.AsObject().Select(hold => $"{hold.Key}={hold.Value}"));

    private Task<Ran> RunAsync(string options) => Tool.RunAsync(["screen", Model, .. options.Split(' ')]);
}
