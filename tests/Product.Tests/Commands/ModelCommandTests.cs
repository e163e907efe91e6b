using System.Text.Json.Nodes;
using PbnStac.Tests.Reference;
using static PbnStac.Product.Tests.Commands.Results;

namespace PbnStac.Product.Tests.Commands;

/// <summary>The commands that need no training.</summary>
public sealed class ModelCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Signals => folder.Write("signals.bnet", "targets, factors\nmemory, memory | a & b\nx, a & !x\na, a\n");

    [Fact]
    public async Task Check_gives_the_genes_in_the_order_of_first_rule_then_first_mention()
    {
        JsonNode result = (await Tool.RunAsync("check", Signals, "--json")).Json;
        Assert.Equal(["memory", "x", "a", "b"], result.Texts("genes"));
        Assert.Equal(["a", "b"], result.Texts("inputs"));
        Assert.False((bool)result.At("probabilistic"));
    }

    [Fact]
    public async Task The_table_names_the_differing_genes_that_it_leaves_out_and_shows_those_that_are_asked_for()
    {
        string model = folder.Write("fan.bnet", "targets, factors\nhub, hub\n" + string.Concat(Enumerable.Range(1, 30).Select(i => $"m{i}, !hub\n")));
        Assert.Matches(@"These differ too.*m29, m30\n", (await Tool.RunAsync("attractors", model)).Out);
        Assert.Matches(@"A1 .*%\s+m30, m7\nA2 .*%\s+none\n", (await Tool.RunAsync("attractors", model, "--show", "m30,m7")).Out);
    }

    [Fact]
    public async Task With_no_arguments_the_tool_lists_its_commands() =>
        Assert.Contains("attractors <MODEL>", (await Tool.RunAsync([])).Out, StringComparison.Ordinal);

    [Theory]
    [InlineData("--inputs free", "0*10 0000 0001 1*10 1*11 1000 1001")]
    [InlineData("--inputs off", "0000 1000")]
    [InlineData("--inputs on", "1*11")]
    [InlineData("--inputs off --set a=1", "0*10 1*10")]
    [InlineData("--inputs on --set memory=0,x=1", "0111")]
    [InlineData("--set a=0 --set b=1", "0001 1001")]
    public async Task Attractors_are_those_of_the_condition(string condition, string patterns)
    {
        JsonNode result = (await Tool.RunAsync(["attractors", Signals, "--json", .. condition.Split(' ')])).Json;
        JsonNode[] attractors = result.Items("attractors");
        Assert.Equal(patterns.Split(' '), attractors.Select(attractor => attractor.At("pattern").ToString()).Order(StringComparer.Ordinal));
        Assert.True((bool)result.At("complete") && (bool)result.At("fixed_points_complete"));
        Assert.Equal(1, attractors.Sum(attractor => attractor.Number("basin")), 1e-9);
        Assert.All(attractors, attractor =>
        {
            string pattern = attractor.At("pattern").ToString();
            Assert.Equal(new[] { pattern.Replace('*', '0'), pattern.Replace('*', '1') }.Distinct(), attractor.Texts("states"));
            Assert.True((bool)attractor.At("proved"));
        });
    }

    [Fact]
    public async Task A_list_that_the_bound_cuts_short_says_so_and_what_to_do()
    {
        Ran ran = await Tool.RunAsync("attractors", Signals, "--max-attractors", "3", "--json");
        Assert.Equal(
            (3, false, false), (ran.Json.Items("attractors").Length, (bool)ran.Json.At("complete"), (bool)ran.Json.At("fixed_points_complete")));
        Assert.All(["incomplete", "--inputs", "--set"], text => Assert.Contains(text, ran.Error, StringComparison.Ordinal));
    }

    [Fact]
    public async Task Starts_that_do_not_come_to_rest_are_owned_up_to()
    {
        string model = folder.Write("slow.bnet", Networks.Text(["latch, latch, 0.99999999", "latch, 1, 0.00000001", "x, !x & !latch"]));
        Assert.Contains("had not come to rest", (await Tool.RunAsync("attractors", model, "--starts", "100")).Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("train")]
    [InlineData("optimum")]
    [InlineData("plan", "--to", "A1")]
    public async Task One_attractor_leaves_nothing_to_reprogram(string command, params string[] more)
    {
        Ran ran = await Tool.RunAsync([command, Signals, "--inputs", "on", .. more]);
        Assert.Equal(3, ran.Code);
        Assert.Contains("nothing to reprogram", ran.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--forbid memory,b")]
    [InlineData("--allow a,x")]
    [InlineData("--forbid memory --set b=0")]
    [InlineData("--forbid memory --avoid a=1 --max-flips 1")]
    public async Task What_the_limits_rule_out_is_proved_impossible_with_exit_code_3(string limits)
    {
        Ran ran = await Tool.RunAsync(["plan", Signals, "--from", "0000", "--to", "memory=1", "--json", .. limits.Split(' ')]);
        Assert.Equal(3, ran.Code);
        Assert.Contains("Proved impossible", ran.Error, StringComparison.Ordinal);
        Assert.Equal(0, JsonNode.Parse(ran.Out)!.Number("plans", "0", "success", "estimate"));
    }

    [Fact]
    public async Task What_is_neither_found_nor_proved_impossible_is_said_to_be_so()
    {
        // The latch needs twelve flips at once, and there are too many states to prove that.
        string[] genes = [.. Enumerable.Range(0, 12).Select(i => $"g{i}")];
        string[] inputs = [.. Enumerable.Range(0, 60).Select(i => $"in{i}")];
        string model = folder.Write("lock.bnet", Networks.Text(
            [.. genes.Select(gene => $"{gene}, {string.Join(" & ", genes)} & ({string.Join(" | ", inputs)})"), .. inputs.Select(u => $"{u}, {u}")]));
        Ran ran = await Tool.RunAsync("plan", model, "--from", new string('0', 72), "--to", "g0=1", "--time", "6s");
        Assert.Equal(3, ran.Code);
        Assert.All(["Not found in the time", "--max-flips 4"], text => Assert.Contains(text, ran.Error, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_protocol_names_genes_and_directions_and_gives_its_figures()
    {
        string steps = folder.PathOf("steps.csv"), costs = folder.Write("costs.csv", "gene;cost\r\nmemory;7,5\r\n");
        Ran ran = await Tool.RunAsync("plan", Signals, "--from", "0001", "--to", "memory=1", "--costs", costs, "--steps", steps);
        Assert.Equal(0, ran.Code);
        Assert.All(
            ["Step 1, in A2: switch a on.", "Guaranteed: it is proved",
                "1.00 on average", "Alternative 1, without a", "switch memory on"],
            text => Assert.Contains(text, ran.Out, StringComparison.Ordinal));
        Assert.Equal(["state,flips", "0001,a"], File.ReadAllLines(steps));
    }

    [Fact]
    public async Task The_optimum_of_the_example_is_exact()
    {
        JsonNode result = (await Tool.RunAsync("optimum", Myeloid, "--json")).Json;
        Assert.Equal((30, 30, true), (result.Number("pairs"), result.Number("reachable"), (bool)result.At("exact")));
        Assert.Equal(1.0625, result.Number("mean_length"), 1e-9);
    }

    public void Dispose() => folder.Dispose();
}
