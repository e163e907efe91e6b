using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using PbnStac.Models;
using PbnStac.Storage;
using PbnStac.Tests.Reference;
using static PbnStac.Product.Tests.Commands.Results;

namespace PbnStac.Product.Tests.Commands;

/// <summary>The tables that the tool writes, played by judges that share no code with it.</summary>
public sealed class ReplayTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Run => folder.PathOf("run");

    private string Table => folder.PathOf("table.csv");

    [Fact]
    public async Task The_oracle_confirms_the_figures_of_both_agents_and_of_a_plan()
    {
        string model = Repository.Shared("models/paper/bn7.bnet"), oracle = folder.PathOf("oracle");
        Ran built = await Tool.RunAsync(
            new ProcessStartInfo(Repository.Program("g++"), ["-march=native", "-std=c++20", "-o", oracle, Repository.Shared("tools/oracle.cpp")]));
        Assert.True(built.Code == 0, built.Error);
        async Task<(double Length, double Failures)> Judge(params string[] arguments)
        {
            string[] words = (await Tool.RunAsync(new ProcessStartInfo(oracle, arguments))).Out.Split(' ');
            return (double.Parse(words[1], CultureInfo.InvariantCulture), double.Parse(words[3], CultureInfo.InvariantCulture));
        }

        Assert.Equal(0, (await Tool.RunAsync("train", model, "--out", Run)).Code);
        foreach (var (agent, excess, failures) in new[] { ("refined", 0.01, 0), ("network", 0.03, 0.005) })
        {
            JsonNode own = (await Tool.RunAsync("evaluate", Run, "--agent", agent, "--policy", Table, "--json")).Json;
            var judged = await Judge("replay", model, Table, "1000");
            Assert.Equal(1, judged.Length / 1.0333, excess);
            Assert.InRange(judged.Failures, 0, failures);
            Assert.Equal(judged.Length, own.Number("mean_length"), 0.02);
            Assert.Equal(judged.Failures, own.Number("failure_rate"), 0.003);
        }

        JsonNode result = (await Tool.RunAsync("plan", Run, "--to", "A2", "--max-flips", "1", "--steps", Table, "--json")).Json;
        foreach (JsonNode plan in result.Items("plans").Where(plan => plan.Items("steps").Length > 0))
        {
            var judged = await Judge("reach", model, Table, plan.At("source").ToString(), result.At("target").ToString(), "10000");
            Assert.Equal(1, plan.Number("mean_length") / judged.Length, 0.06);
            Assert.Equal(1 - judged.Failures, plan.Number("success", "estimate"), 0.03);
        }
    }

    [Fact]
    public async Task The_oscillation_of_the_papers_example_is_a_source_and_a_target()
    {
        string model = Repository.Shared("models/paper/example4.bnet");
        var game = new Game(new StateGraph(ModelFile.Load(model).Network));
        Assert.Equal(4, (await Tool.RunAsync("train", model, "--out", Run, "--json")).Json.Number("attractors"));
        await AssertTableAsync(game, "refined", excess: 0.01);
        await AssertTableAsync(game, "network", excess: 0.03);
        foreach (var (from, to) in new[] { ("1010", "0101"), ("0101", "1010"), ("A4", "A1"), ("x0=0,x3=0", "10*0") })
        {
            JsonNode plan =
                Assert.Single((await Tool.RunAsync("plan", Run, "--from", from, "--to", to, "--alternatives", "0", "--json")).Json.Items("plans"));
            Assert.Equal((1, "found"), (plan.Number("success", "estimate"), plan.At("verdict").ToString()));
        }
    }

    [Theory]
    [InlineData("--preset default")]
    [InlineData("--preset paper --reward shifted")]
    public async Task Limits_and_held_genes_bind_both_agents_of_a_run(string method)
    {
        string model = Repository.Example("fate-switch.bnet");
        BooleanNetwork mutant = ModelFile.Load(model).Network.Hold(Pattern.Parse("*****0"));
        var game = new Game(new StateGraph(mutant, "*****0")) { MaxFlips = 2, Forbidden = 1 << 3 };
        Ran ran = await Tool.RunAsync(
            ["train", model, "--out", Run, "--set", "Lock=0", "--forbid", "Axon", "--max-flips", "2", "--json", .. Brief, .. method.Split(' ')]);
        Assert.Equal(game.Rests.Count, ran.Json.Number("attractors"));
        await AssertTableAsync(game, "refined", excess: 0.01);
        await AssertTableAsync(game, "network", excess: null);
    }

    [Fact]
    public async Task A_run_for_one_target_answers_for_that_target_and_for_others()
    {
        JsonNode trained =
            (await Tool.RunAsync(["train", Myeloid, "--out", Run, "--to", "EKLF=1", "--avoid",
                "PU1=1", "--alternatives", "0", "--json", .. Brief])).Json;
        Assert.Equal(3, trained.Items("plans").Length);
        foreach (string[] question in new[] { ["--from", "A1"], ["--from", "GFI1=1"], new[] { "--from", "EKLF=1", "--to", "FLI1=1" } })
        {
            JsonNode plan = Assert.Single((await Tool.RunAsync(["plan", Run, "--alternatives", "0", "--json", .. question])).Json.Items("plans"));
            Assert.Equal(1, plan.Number("success", "estimate"));
            Assert.All(plan.Items("steps").SelectMany(step => step.Items("outcomes")),
                outcome => Assert.Equal('0', outcome.At("state").ToString()[7]));
        }
    }

    public void Dispose() => folder.Dispose();

    /// <summary>
    /// The agent's table keeps the limits, has the figures that the tool gives for it, and is within <paramref name="excess"/> of the optimum.
    /// </summary>
    private async Task AssertTableAsync(Game game, string agent, double? excess)
    {
        JsonNode own = (await Tool.RunAsync("evaluate", Run, "--agent", agent, "--policy", Table, "--json")).Json;
        BooleanNetwork network = RunFolder.Load(Run).Request.Problem.Network;
        string[][] rows = [.. File.ReadLines(Table).Select(line => line.Split(','))];
        Assert.Equal(["state", "target", "flips"], rows[0]);
        var pairs = game.Rests.DistinctBy(rest => rest.Owner).SelectMany(target =>
        {
            var table = rows.Where(row => row[1] == target.Pattern)
                .ToDictionary(row => game.RestAt(row[0]), row => row[2].Split(' ').Sum(gene => 1 << network.Find(gene).Index));
            Assert.All(table, move => Assert.True(game.Allows(move.Key, move.Value)));
            bool IsGoal(int rest) => game.Rests[rest].Owner == target.Owner;
            var best = game.Best(IsGoal);
            return game.Rests.Select(rest => rest.Owner).Distinct().Where(source => source != target.Owner).Select(game.RestsOf)
                .Select(starts => (Got: game.Follow(table, starts, IsGoal, horizon: 100), Least: starts.Average(rest => best[rest].Cost)));
        }).ToList();

        Assert.Equal(pairs.Count, own.Number("pairs"));
        Frequencies.AssertNear(1 - pairs.Average(pair => pair.Got.Chance), own.Number("failure_rate"), own.Number("runs"), "Failures");
        if (excess is null) return;
        double length = pairs.Average(pair => pair.Got.Length);
        Assert.Equal(1, own.Number("mean_length") / length, 0.03);
        Assert.Equal(1, length / pairs.Average(pair => pair.Least!.Value), excess.Value);
    }
}
