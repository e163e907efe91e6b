using System.Text.Json.Nodes;

namespace PbnStac.Product.Tests.Commands;

public sealed class RatesCommandTests : IDisposable
{
    // From 00, A wins the race in 3 cases of 4. Blink is on for 1 part of the time in 5.
    private const string Race = """
        node A { rate_up = !B ? $fast : 0; rate_down = 0; }
        node B { rate_up = !A ? 1 : 0; rate_down = 0; }
        node Blink { rate_up = 1; rate_down = 4; }
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("A.istate = 0; B.istate = 0;", "--rates", 0.75, 0.2)]
    [InlineData("A.istate = 0; B.istate = 0;", "", 0.5, 0.5)]
    [InlineData("[A,B].istate = 2 [0,0], 8 [0,1];", "--rates", 0.15, 0.2)]
    [InlineData("[A,B].istate = 2 [0,0], 8 [0,1];", "--rates --from any", 0.6875, 0.2)]
    [InlineData("B.istate = 1;", "--rates", 0.5, 0.2)]
    public async Task A_screen_follows_the_initial_states_and_the_rates(string initial, string options, double success, double blink)
    {
        Ran ran = await RunAsync("screen", initial, $"--to A=1 --readout Blink --max-genes 1 --json {options}");
        Assert.Equal(success, ran.Json.Number("untreated", "estimate"), tolerance: 0.03);
        Assert.Equal(blink, ran.Json.Number("untreated_readouts", "Blink"), tolerance: 0.005);
        Assert.Equal(options == "", ran.Error.Contains("Add --rates", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Basins_follow_the_rates()
    {
        JsonNode[] phenotypes = (await RunAsync("attractors", "", "--rates --by A --json")).Json.Items("phenotypes");
        Assert.Equal(1, phenotypes[0].Number("markers", "A"));
        Assert.Equal(0.6875, phenotypes[0].Number("basin"), tolerance: 0.02);
    }

    [Theory]
    [InlineData("\nC.istate = 1;", "race.cfg, line 2", "no node of the model")]
    [InlineData("[A,B].istate = 1 [0];", "race.cfg, line 1", "1 values for 2 nodes")]
    [InlineData("[A].istate = 0 [0], 0 [1];", "race.cfg, line 1", "weight 0")]
    public async Task A_bad_initial_state_is_named_by_its_line(string initial, string place, string cause)
    {
        Ran ran = await RunAsync("screen", initial, "--to A=1 --rates");
        Assert.Equal(2, ran.Code);
        Assert.Matches($"error: .*{place}.*{cause}", ran.Error);
    }

    [Fact]
    public async Task Rates_of_unknown_size_are_refused() =>
        (await Tool.RunAsync("attractors", folder.Write("race.bnd", Race), "--rates")).AssertRefused("$fast", "--config");

    private Task<Ran> RunAsync(string command, string initial, string options)
    {
        folder.Write("race.cfg", $"$fast = 3; {initial}");
        return Tool.RunAsync([command, folder.Write("race.bnd", Race), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
    }
}
