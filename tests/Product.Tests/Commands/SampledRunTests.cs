using System.Text.Json.Nodes;
using PbnStac.Product.Tests.Training;
using PbnStac.Storage;
using PbnStac.Tests.Reference;

namespace PbnStac.Product.Tests.Commands;

/// <summary>Runs on a model with too many attractors to list, and plans from the network alone, judged by brute force.</summary>
public sealed class SampledRunTests : IDisposable
{
    // Six latches have 729 fixed points. The last gene only follows, and so is no input of the network.
    private static readonly string[] Rules = [.. PolicyTests.Latches(6), "report, latch0 & !latch1"];

    private static readonly (string From, string To)[] Questions = [("0000000000000", "0100110111011"), ("0111000111000", "1100011100011")];

    private readonly ScratchFolder folder = new();

    private string Run => folder.PathOf("run");

    [Theory]
    [InlineData("instant")]
    [InlineData("temporary")]
    public async Task A_model_with_many_attractors_is_trained_on_sampled_pairs_and_answers_any(string kind)
    {
        string model = folder.Write("latches.bnet", Networks.Text(Rules));
        Ran ran = await Tool.RunAsync("train", model, "--out", Run, "--perturbation", kind, "--json", "--setting", "max_updates=150", "--setting",
            "hidden=32", "--setting", "batch_size=64");
        Assert.Contains("sampled pairs", ran.Error, StringComparison.Ordinal);
        Assert.True((bool)ran.Json.At("held_out"));
        Assert.Equal((0, 400), (ran.Json.Number("registered"), ran.Json.Number("network", "pairs")));
        Assert.InRange(ran.Json.Number("network", "failure_rate"), 0, 0.03);
        Ran evaluated = await Tool.RunAsync("evaluate", Run, "--agent", "network", "--runs", "1");
        Assert.Contains("that training never saw", evaluated.Out, StringComparison.Ordinal);

        var lab = new Laboratory(Networks.Of(Rules));
        foreach (var (from, to) in Questions)
        {
            string[] question = ["--from", from, "--to", to, "--alternatives", "0", "--json"];
            JsonNode alone = (await Tool.RunAsync(["plan", Run, "--agent", "network", .. question])).Json.At("plans", "0");
            JsonNode guided = (await Tool.RunAsync(["plan", Run, .. question])).Json.At("plans", "0");
            Assert.All([alone, guided], plan => Assert.Equal(1, ChanceOf(plan, 0, from, to, lab), 0.001));
            Assert.Equal((1, 1), (alone.Number("success", "estimate"), guided.Number("success", "estimate")));
            Assert.Equal(guided.Number("lower_bound"), guided.Number("mean_length"));
        }

        // The network was not trained with these limits, and must keep them all the same.
        JsonNode limited = (await Tool.RunAsync(
            "plan", Run, "--agent", "network", "--from", Questions[0].From, "--to", "key2=1,key3=1", "--max-flips", "1", "--json")).Json;
        Assert.All(limited.Items("plans", "0", "steps"), step => Assert.Single(step.Items("flips")));

        string page = $"{(await Tool.RunAsync("report", Run, "--json")).Json["report"]}";
        Assert.Contains("never saw", File.ReadAllText(page), StringComparison.Ordinal);
        (await Tool.RunAsync("evaluate", Run, "--policy", folder.PathOf("all.csv"))).AssertRefused("no table of all pairs");
        (await Tool.RunAsync("plan", Run, "--agent", "network", "--to", "key0=1", "--schedule")).AssertRefused("--schedule");
    }

    [Fact]
    public async Task The_network_of_a_run_on_all_pairs_plans_alone()
    {
        using ScratchFolder run = Release.FixtureTests.CopyOf("run-v1");
        var lab = new Laboratory(RunFolder.Load(run.Root).Request.Problem.Network);
        JsonNode result = (await Tool.RunAsync("plan", run.Root, "--agent", "network", "--to", "A3", "--json")).Json;
        JsonNode[] plans = [.. result.Items("plans").Where(plan => plan.Items("steps").Length > 0)];
        Assert.Equal(5, plans.Length);
        Assert.All(plans, plan => Assert.Equal(1, ChanceOf(plan, 0, $"{plan["source"]}", $"{result["target"]}", lab), 0.01));
    }

    [Fact]
    public async Task What_needs_a_list_of_attractors_or_a_run_says_so()
    {
        string model = folder.Write("latches.bnet", Networks.Text(Rules));
        (await Tool.RunAsync("train", model, "--out", Run, "--preset", "paper")).AssertRefused("too many attractors", "sampled pairs");
        (await Tool.RunAsync("train", model, "--out", Run, "--preset", "sampled", "--to", "key0=1")).AssertRefused("plan RUN");
        (await Tool.RunAsync("plan", model, "--agent", "network", "--to", "key0=1")).AssertRefused("needs a run folder");
    }

    public void Dispose() => folder.Dispose();

    /// <summary>The chance that the steps lead from one fixed point to another, with each outcome found by brute force.</summary>
    private static double ChanceOf(JsonNode plan, int made, string state, string target, Laboratory lab)
    {
        const int MostSteps = 12;
        if (state == target) return 1;
        JsonNode? step = Array.Find(plan.Items("steps"), step => PlainKernel.Matches($"{step["state"]}", state));
        if (step is null || made == MostSteps) return 0;

        string[] genes = plan.Root.Texts("genes");
        string values = string.Concat(genes.Select(gene => step.At("set")[gene]?.ToString() ?? "*"));
        return lab.Treat(new() { [state] = 1 }, $"{step["perturbation"]}", values, lab.Nothing)
            .Sum(end => end.Value * ChanceOf(plan, made + 1, end.Key.Pattern, target, lab));
    }
}
