using System.Text.Json.Nodes;

namespace PbnStac.Product.Tests.Commands;

public sealed class ControlsCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    // A switch of two genes drives the marker, but only while the input is on.
    private string Model => folder.Write("switch.bnet", "targets, factors\nA, !B\nB, !A\nsignal, signal\nM, A & signal\n");

    [Theory]
    [InlineData("", "M=1 A=1,signal=1 B=0,signal=1")]
    [InlineData("--perturbation temporary", "A=1,signal=1 B=0,signal=1")]
    [InlineData("--perturbation instant", "A=1,B=0,signal=1")]
    [InlineData("--smallest", "M=1")]
    [InlineData("--forbid M --set signal=1", "A=1 B=0")]
    [InlineData("--only off --inputs on", "B=0")]
    [InlineData("--allow A=0,B=0,signal", "B=0,signal=1")]
    [InlineData("--forbid M --from signal=1", "A=1 B=0")]
    [InlineData("--forbid M --from 1000", "signal=1")]
    [InlineData("--forbid M --from 0010", "A=1 B=0")]
    public async Task It_lists_the_minimal_sets_smallest_first(string options, string sets)
    {
        JsonNode result = (await RunAsync($"--to M=1 --json {options}")).Json;
        Assert.True((bool)result["complete"]!);
        Assert.Equal(sets, string.Join(' ', result["controls"]!.AsArray().Select(entry =>
            string.Join(',', entry!["set"]!.AsObject().Select(hold => $"{hold.Key}={hold.Value}")))));
        Assert.All(result["controls"]!.AsArray(), entry => Assert.True((bool)entry!["guaranteed"]! && (double)entry["success"]!["low"]! == 1));
    }

    [Fact]
    public async Task Interchangeable_genes_share_a_row_unless_their_costs_differ()
    {
        Assert.Contains("2      signal on, and one of: A on, B off\n", (await RunAsync("--to M=1")).Out, StringComparison.Ordinal);
        string costs = folder.Write("costs.csv", "gene,cost\nM,10\nA,3\n");
        Ran ran = await Tool.RunAsync("controls", Model, "--to", "M=1", "--costs", costs);
        Assert.Matches(@"2 +2 +B off, signal on\n2 +4 +A on, signal on\n1 +10 +M on\n", ran.Out);
    }

    [Fact]
    public async Task Without_a_guarantee_it_gives_the_best_chance()
    {
        Ran ran = await RunAsync("--to M=1 --allow signal --json");
        JsonNode result = JsonNode.Parse(ran.Out)!;
        Assert.Equal((3, true, 0), (ran.Code, (bool)result["complete"]!, result["controls"]!.AsArray().Count));
        JsonNode best = result["nearest"]![0]!;
        Assert.Equal((1, false), ((int)best["set"]!["signal"]!, (bool)best["guaranteed"]!));
        Assert.InRange((double)best["success"]!["estimate"]!, 0.47, 0.53);
    }

    [Theory]
    [InlineData("--to M=1 --set A=1,A=0", "both on and off")]
    [InlineData("--to M=1,M=0", "both on and off")]
    [InlineData("--to M=1 --set M=0", "contradicts the held genes M=0")]
    [InlineData("--to M=1 --from A=1,B=1", "No attractor holds")]
    [InlineData("--to A9", "the ids run from A1 to A4")]
    [InlineData("--from any", "--to")]
    public async Task Bad_input_gets_one_message(string options, string cause)
    {
        Ran ran = await RunAsync(options);
        Assert.Equal((2, ""), (ran.Code, ran.Out));
        Assert.Contains(cause, Assert.Single(ran.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)), StringComparison.Ordinal);
    }

    public void Dispose() => folder.Dispose();

    private Task<Ran> RunAsync(string options) => Tool.RunAsync(["controls", Model, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
}
