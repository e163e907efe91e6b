using PbnStac.Models;
using static PbnStac.Control.Tests.Solver;

namespace PbnStac.Control.Tests;

/// <summary>Small questions whose answers can be worked out by hand, each made to tempt the search into a wrong one.</summary>
public sealed class HardPlanTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void What_is_only_very_unlikely_is_not_proved_impossible(int pads)
    {
        BooleanNetwork network = Networks.Of(["s, 0", "latch, latch, 0.9999999", "latch, latch | s, 0.0000001", .. Networks.Padding(pads)]);
        Assert.NotEqual(Verdict.ProvedImpossible, Assert.Single(Plans(network, "latch=0", "latch=1", Allowing(network, "s"))).Verdict);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void A_way_with_a_very_small_risk_of_an_avoided_cell_type_is_not_taken(int pads)
    {
        BooleanNetwork network = Networks.Of(
            ["a, a", "b, b", "c, c", "done, a | b & c", "death, death, 0.999999", "death, death | a & !done, 0.000001", .. Networks.Padding(pads)]);
        Limits limits = Allowing(network, "a", "b", "c") with { Avoid = [Selector.ParseMarkers("death=1", network)] };
        Plan plan = Assert.Single(Plans(network, "a=0,b=0,c=0,death=0", "done=1", limits));
        Assert.Equal("b c", Names(network, plan.Steps[0]));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void A_flip_that_only_chooses_between_two_targets_is_left_out(int pads)
    {
        BooleanNetwork network = Networks.Of(["go, go", "left, go & !right", "right, go & !left", .. Networks.Padding(pads)]);
        Assert.Equal("go", Names(network, Assert.Single(Assert.Single(Plans(network, "go=0", "go=1")).Steps)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void A_longer_way_that_is_sure_beats_a_short_gamble(int pads)
    {
        BooleanNetwork network = Networks.Of(
            ["a, a", "b, b", "c, c", "done, !lost & (a | b & c)", "lost, lost, 0.95", "lost, lost | a & !done, 0.05", .. Networks.Padding(pads)]);
        Plan plan = Assert.Single(Plans(network, "a=0,b=0,c=0,lost=0", "done=1", Allowing(network, "a", "b", "c") with { MaxFlips = 1 }));
        Assert.Equal((1, 2), (plan.Success.Estimate, plan.MeanLength));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void Three_genes_that_hold_each_other_need_three_flips_and_the_advice_says_so(int pads)
    {
        BooleanNetwork network = Networks.Of(["a, a & b & c", "b, a & b & c", "c, a & b & c", .. Networks.Padding(pads)]);
        Plan refused = Assert.Single(Plans(network, "a=0", "a=1", new Limits { MaxFlips = 2 }));
        Assert.Equal((Verdict.ProvedImpossible, 0), (refused.Verdict, refused.Success.Estimate));
        Assert.Contains("--max-flips 3", refused.Advice, StringComparison.Ordinal);
        Assert.Equal("a b c", Names(network, Assert.Single(Assert.Single(Plans(network, "a=0", "a=1")).Steps)));
    }

    [Fact]
    public void A_gene_that_nothing_allowed_can_reach_is_named_in_the_proof()
    {
        BooleanNetwork network = Networks.Of(["signal, signal", "marker, signal", "other, other", .. Networks.Padding(100)]);
        Plan plan = Assert.Single(Plans(network, "signal=0,other=0", "signal=1", new Limits { Forbidden = [network.Find("signal")] }));
        Assert.Equal(Verdict.ProvedImpossible, plan.Verdict);
        Assert.Contains("admit some of signal", plan.Advice, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, 7)]
    [InlineData(3, 3)]
    [InlineData(5, 2)]
    public void Among_too_many_attractors_to_list_the_inputs_are_set_in_the_fewest_steps(int maxFlips, int steps)
    {
        string[] needed = [.. Enumerable.Range(0, 7).Select(i => $"in{10 * i}")];
        BooleanNetwork network = Networks.Of([.. Enumerable.Range(0, 70).Select(i => $"in{i}, in{i}"), $"marker, {string.Join(" & ", needed)}"]);
        Plan plan = Assert.Single(
            Plans(network, new string('0', 71), "marker=1", new Limits { MaxFlips = maxFlips, Forbidden = [network.Find("marker")] }));
        Assert.Equal((1, steps, 7), (plan.Success.Estimate, plan.MeanLength, plan.MeanFlips));
    }

    [Theory]
    [InlineData("on=0", "on=1")]
    [InlineData("on=1", "on=0")]
    public void An_oscillation_too_large_to_enumerate_is_a_source_and_a_target(string from, string to)
    {
        BooleanNetwork network = Networks.Of(["on, on", .. Enumerable.Range(0, 30).Select(i => $"x{i}, on & !x{i}")]);
        Plan plan = Assert.Single(Plans(network, from, to));
        Assert.Equal(("on", 1), (Names(network, Assert.Single(plan.Steps)), plan.Success.Estimate));
    }

    [Fact]
    public void A_flip_meets_a_large_oscillation_in_its_stationary_distribution()
    {
        // x is on a fifth of the time. The flip of go freezes it, and it is then copied.
        BooleanNetwork network = Networks.Of(
            ["go, go", "x, !go | x, 0.2", "x, go & x, 0.8", "won, won | go & x", "lost, lost | go & !x",
                .. Enumerable.Range(0, 30).Select(i => $"y{i}, !go & !y{i}")]);
        Limits limits = Allowing(network, "go");
        Plan plan = Assert.Single(Plans(network, "go=0,won=0,lost=0", "go=1,won=1,lost=0", limits, Quick with { Runs = 4000 }));
        Frequencies.AssertNear(0.2, plan.Success.Estimate, 4000, "Success");
        Frequencies.AssertNear(0.2, plan.Steps[0].Outcomes.Single(outcome => outcome.IsTarget).Probability,
            plan.Steps[0].Samples!.Value, "The outcome");
    }

    [Fact]
    public void A_long_transient_is_no_place_to_rest()
    {
        // Once go is on, the cell flickers with the marker on until it dies, which it always does in the end.
        string exit = string.Join(" & ", Enumerable.Range(0, 24).Select(i => $"x{i}"));
        BooleanNetwork network = Networks.Of(
            ["go, go", "safe, safe", $"dead, dead | !safe & {exit}", "marker, go & !dead",
                .. Enumerable.Range(0, 24).Select(i => $"x{i}, go & !dead & !x{i}")]);
        Plan plan = Assert.Single(Plans(network, "go=0,safe=0,dead=0", "marker=1",
            Allowing(network, "go", "safe") with { MaxFlips = 2 }, Quick with { Runs = 100 }, samples: 64));
        Assert.Equal("go safe", Names(network, Assert.Single(plan.Steps)));
    }

    [Fact]
    public void The_library_gives_the_same_plan_for_the_same_seed()
    {
        BooleanNetwork network = Networks.Of([.. Networks.Random(11, 9, probabilistic: true), "in, in", .. Networks.Padding(20)]);
        string[] Described() => [.. Reprogramming.Plan(network, from: null, "A1", Quick with { Threads = 2, Seed = 5 }, Stop)
            .Select(plan => $"{plan.Success} {plan.MeanLength} "
                + $"{string.Join("; ", plan.Steps.Select(step => $"{step.State} {Names(network, step)} {step.Outcomes[0].Probability}"))}")];
        string[] first = Described();
        Assert.True(first.Length > 1);
        Assert.Equal(first, Described());
    }
}
