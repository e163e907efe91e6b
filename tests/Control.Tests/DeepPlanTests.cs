using PbnStac.Control.Heuristics;
using PbnStac.Control.Protocols;
using PbnStac.Models;
using static PbnStac.Control.Tests.Solver;

namespace PbnStac.Control.Tests;

/// <summary>Questions that take many steps, on networks built so that the shortest length is known.</summary>
public sealed class DeepPlanTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Locks_that_open_only_in_turn_are_opened_in_the_fewest_steps(bool probabilistic)
    {
        // Each lock holds itself once its key, an input, and the lock before it are on.
        const int Locks = 18;
        IEnumerable<string> Lock(int i) => probabilistic
            ? [$"key{i}, key{i}", $"lock{i}, lock{i} & key{i} & lock{i - 1}, 0.7", $"lock{i}, lock{i} & key{i}, 0.3"]
            : [$"key{i}, key{i}", $"lock{i}, lock{i} & key{i} & lock{i - 1}"];
        BooleanNetwork network = Networks.Of(["lock0, lock0", .. Enumerable.Range(1, Locks).SelectMany(Lock)]);

        Plan plan = Assert.Single(Plans(network, new string('0', network.Size), $"lock{Locks}=1", way: Way.Reduced));
        Assert.Equal((1, 13, 13, true), (plan.Success.Estimate, plan.MeanLength, plan.LowerBound, plan.IsShortest));
    }

    [Fact]
    public void An_input_that_must_be_set_and_set_back_counts_twice_in_the_lower_bound()
    {
        BooleanNetwork network = Networks.Of(Enumerable.Range(0, 12).SelectMany(i => new[] { $"u{i}, u{i}", $"memory{i}, memory{i} | u{i}" }));
        Limits limits = Allowing(network, [.. Enumerable.Range(0, 12).Select(i => $"u{i}")]);
        Plan plan = Assert.Single(Plans(network, new string('0', 24), string.Concat(Enumerable.Repeat("01", 12)), limits, way: Way.Reduced));
        Assert.Equal((1, 8, 8), (plan.Success.Estimate, plan.MeanLength, plan.LowerBound));
    }

    [Fact]
    public void A_gamble_replaces_a_sure_way_that_is_longer()
    {
        // The sure way sets twelve inputs. Flipping a alone wins the race against its own decay half of the time.
        string[] inputs = [.. Enumerable.Range(0, 12).Select(i => $"u{i}")];
        BooleanNetwork network = Networks.Of([.. inputs.Select(u => $"{u}, {u}"), "a, 0", $"done, done | a | {string.Join(" & ", inputs)}"]);
        var limits = new Limits { Forbidden = [network.Find("done")] };
        Plan plan = Assert.Single(Plans(network, new string('0', 14), "done=1", limits, Quick with { Runs = 4000 }, Way.Wide));
        Assert.Equal(("a", 1, false), (Names(network, Assert.Single(plan.Steps)), plan.LowerBound, plan.IsShortest));
        Assert.Equal(2, plan.MeanLength!.Value, 0.1);
    }

    [Fact]
    public void Genes_that_cannot_matter_are_left_open_and_never_measured()
    {
        // Each pair downstream of go settles one way or the other by chance, and each clock then oscillates.
        IEnumerable<string> Noise(int i) => [$"l{i}, go & !r{i}", $"r{i}, go & !l{i}", $"clock{i}, go & !clock{i}", $"free{i}, free{i}"];
        BooleanNetwork network = Networks.Of(
            ["go, go", "echo, go", "key, key", "marker, go & key", .. Enumerable.Range(0, 100).SelectMany(Noise)]);
        var limits = new Limits { MaxFlips = 1, Forbidden = [network.Find("marker")] };
        Plan plan = Assert.Single(Plans(network, new string('0', network.Size), "marker=1", limits, way: Way.Reduced));

        Assert.Equal((1, 2, 2), (plan.Success.Estimate, plan.MeanLength, plan.Steps.Length));
        Assert.All(plan.Steps, step => Assert.Empty(step.Measure));
        Assert.Equal("1111" + string.Concat(Enumerable.Repeat("***0", 100)), Assert.Single(plan.Steps[1].Outcomes).State.ToString());
    }

    [Fact]
    public void The_table_of_steps_lists_the_fixed_points_behind_a_step_that_leaves_genes_open()
    {
        string[] free = [.. Enumerable.Range(0, 11).Select(i => $"free{i}, free{i}")];
        BooleanNetwork network = Networks.Of(["go, go", "key, key & go", "l, go & !r", "r, go & !l", .. free]);
        Plan[] plans = Plans(network, new string('0', 15), "key=1", new Limits { MaxFlips = 1 }, way: Way.Reduced);
        Assert.Equal(["0000", "10**", "1001", "1010"], StepTable.Rows(network, plans, seed: 1).Select(row => row.State.ToString()[..4])
            .Order(StringComparer.Ordinal));
    }

    [Fact]
    public void The_table_of_steps_lists_every_state_of_an_oscillation_on_the_way()
    {
        BooleanNetwork network = Networks.Of("go, go", "key, key & go", "a, go & !key & !a", "b, go & !key & !b");
        Plan[] plans = Plans(network, "0000", "1100", Allowing(network, "go", "key") with { MaxFlips = 1 }, way: Way.Reduced);
        Assert.Equal(["0000", "10**", "1000", "1001", "1010", "1011"],
            StepTable.Rows(network, plans, seed: 1).Select(row => row.State.ToString()).Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData(true, 3)]
    [InlineData(false, 2)]
    public void A_large_oscillation_is_passed_through_only_where_there_is_no_other_way(bool hasQuietWay, int length)
    {
        // The key lasts once go is on, or both of u and v. But go sets thirteen clocks going until the key is on.
        string[] clocks = [.. Enumerable.Range(0, 13).Select(i => $"clock{i}")];
        BooleanNetwork network = Networks.Of(["go, go", "u, u", "v, v", "key, key & (go | u & v)", $"done, key & !({string.Join(" | ", clocks)})",
            .. clocks.Select(clock => $"{clock}, go & !key & !{clock}")]);
        Limits limits = (hasQuietWay ? Allowing(network, "go", "key", "u", "v") : Allowing(network, "go", "key")) with { MaxFlips = 1 };
        Plan plan = Assert.Single(Plans(network, new string('0', network.Size), "done=1", limits, way: Way.Wide));
        Assert.Equal((1, length), (plan.Success.Estimate, plan.MeanLength));
    }

    [Fact]
    public void A_search_that_is_stopped_at_once_still_gives_a_verdict()
    {
        BooleanNetwork network = Networks.Of(Enumerable.Range(0, 30).Select(i => $"u{i}, u{i}"));
        var stopped = new CancellationToken(canceled: true);
        Plan plan = Assert.Single(Reprogramming.Plan(network, new string('0', 30), new string('1', 30), Quick, stopped));
        Assert.Equal(Verdict.NotFound, plan.Verdict);
    }

    [Fact]
    public void The_relaxed_plan_counts_inputs_and_loops_but_not_what_follows_them()
    {
        BooleanNetwork network = Networks.Of("u, u", "a, a | u", "b, a");
        var mdp = new DecisionProcess(Builder(network, new Limits { MaxFlips = 1 })
            .Ask(Selector.Parse("111", network), Selector.Parse("000", network)));
        var heuristic = new RelaxedPlanHeuristic(mdp, Pattern.Parse("000"), new Dynamics.Simulation.Rng(1));
        Assert.Equal(2, heuristic.Estimate(NetworkState.Parse("111").Words));
        Assert.Equal([Intervention.Of(0), Intervention.Of(1)], heuristic.HelpfulActions(NetworkState.Parse("111").Words));
    }

    [Fact]
    public void A_genome_scale_model_of_mostly_outputs_takes_five_steps()
    {
        string Read(string extension) => File.ReadAllText(Repository.Shared($"faults/scale/genome3000.{extension}"));
        Plan plan = Assert.Single(Plans(ModelFile.Parse(Read("bnet")).Network, Read("from"), Read("to"), way: Way.Reduced));
        Assert.Equal((1, 5, true), (plan.Success.Estimate, plan.MeanLength, plan.IsShortest));
        Assert.Equal(Read("to").Trim(), Assert.Single(plan.Steps[^1].Outcomes).State.ToString());
    }
}
