using PbnStac.Models;
using static PbnStac.Dynamics.Tests.Finder;
using static PbnStac.Tests.Reference.Networks;

namespace PbnStac.Dynamics.Tests;

/// <summary>Networks on which trap spaces or simulation alone give a wrong list.</summary>
public sealed class HardAttractorTests
{
    private static readonly string[] TwoCycles = FromPaths(Closed(Cycle), Closed(OtherCycle));
    private static readonly string[] CycleAndFixedPoint = FromPaths(Closed(Cycle), OtherCycle);

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void Two_small_attractors_in_one_trap_space_are_both_proved(int pads)
    {
        AttractorList list = Find(Of([.. TwoCycles, .. Padding(pads)]));
        Assert.Equal([Joined(Cycle), Joined(OtherCycle)],
            list.Attractors.Select(entry => Joined(entry.Attractor.States.Select(state => state.ToString()[..4]))));
    }

    [Fact]
    public void Two_large_attractors_in_one_trap_space_are_told_apart()
    {
        AttractorList list = Find(Of([.. TwoCycles, .. Echoes(40, 4)]), Quick with { Starts = 2000 });
        Assert.Equal([Stars(44), Stars(44)], list.Patterns());
        Assert.True(list.IsComplete);
        Assert.All(list.Attractors, entry =>
        {
            Assert.Equal(8L << 40, entry.Attractor.StateCount);
            Frequencies.AssertNear(0.5, entry.Basin, 2000, entry.Id);
        });
        Assert.All(Cycle.Concat(OtherCycle),
            state => Assert.Single(list.Attractors, entry => entry.Attractor.Contains(NetworkState.Parse(state + new string('0', 40)))));
    }

    [Fact]
    public void A_small_attractor_is_not_lost_in_the_pattern_of_a_large_one()
    {
        AttractorList list = Find(Of([.. Tangled(TwoCycles), .. Flickering(30, AnyOf(OtherCycle))]), Quick with { Starts = 1000 });
        Assert.Equal([Stars(34), "****" + new string('0', 30)], list.Patterns());
        Assert.All(list.Attractors, entry => Frequencies.AssertNear(0.5, entry.Basin, 1000, entry.Id));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    public void An_attractor_in_no_minimal_trap_space_is_found(int echoes)
    {
        AttractorList list = Find(Of([.. CycleAndFixedPoint, .. Echoes(echoes, 4)]), Quick with { Starts = 400 });
        Assert.Equal([Stars(4 + echoes), string.Concat(Enumerable.Repeat(OtherCycle[^1], 1 + echoes / 4))], list.Patterns());
        Assert.All(list.Attractors, entry => Frequencies.AssertNear(0.5, entry.Basin, 400, entry.Id));
    }

    [Theory]
    [InlineData(12)]
    [InlineData(66)]
    public void A_transient_whose_only_exit_is_a_single_state_is_not_listed(int genes)
    {
        string exit = string.Join(" & ", Enumerable.Range(0, genes).Select(i => $"{(i % 3 == 0 ? "!" : "")}x{i}"));
        Assert.Equal(["1" + new string('0', genes)], Find(Of([$"latch, latch | {exit}", .. Flickering(genes, "!latch")])).Patterns());
    }

    [Fact]
    public void A_transient_whose_exit_is_an_unlikely_rule_is_not_listed() =>
        Assert.Equal(["1" + Stars(30)], Find(Of(["latch, latch, 0.99999999", "latch, 1, 0.00000001", .. Flickering(30, "1")])).Patterns());

    [Fact]
    public void A_large_transient_that_drains_slowly_into_a_small_cycle_of_its_own_trap_space_is_not_listed()
    {
        // From 0101 the cell crosses to the first cycle, but only while 14 flickering genes are all on.
        string[] rules = [.. TwoCycles];
        rules[1] = $"g1, ({rules[1][4..]}) & !({AnyOf(["0101"])} & {string.Join(" & ", Enumerable.Range(0, 14).Select(i => $"x{i}"))})";
        var checker = new AttractorChecker(CompiledNetwork.Of(Of([.. rules, .. Flickering(30, AnyOf(OtherCycle))])));
        var rng = new Rng(1);
        Assert.All(Enumerable.Range(0, 200),
            _ => Assert.Equal("****" + new string('0', 30), checker.Follow(rng.StateIn(Pattern.Any(34))).Pattern.ToString()));
    }

    [Theory]
    [InlineData("x, 0", '0')]
    [InlineData("x, !x & g0", '*')]
    public void An_attractor_with_a_tiny_basin_is_found(string last, char value)
    {
        string all = string.Join(" & ", Enumerable.Range(0, 40).Select(g => $"g{g}"));
        Assert.Equal([new string('0', 41), new string('1', 40) + value],
            Find(Of([.. Enumerable.Range(0, 40).Select(g => $"g{g}, {all}"), last])).Patterns());
    }

    private static string Stars(int count) => new('*', count);

    private static IEnumerable<string> Flickering(int count, string condition) =>
        Enumerable.Range(0, count).Select(i => $"x{i}, !x{i} & {condition}");

    /// <summary>Makes the cycles wait for x0 to be off, so that they are no module of their own.</summary>
    private static IEnumerable<string> Tangled(string[] rules) => rules.Select((rule, g) => $"g{g}, !x0 & ({rule[4..]}) | x0 & g{g}");
}
