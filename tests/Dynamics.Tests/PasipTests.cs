using PbnStac.Models;

namespace PbnStac.Dynamics.Tests;

public sealed class PasipTests
{
    private static readonly PasipSettings Paper = new();

    // g is on a fifth of the time, and h a hundredth.
    private static readonly string[] Lopsided = ["g, !g, 0.25", "g, 0, 0.75", "h, !h, 0.01", "h, 0, 0.99"];

    [Fact]
    public void The_defaults_are_the_papers_numbers() =>
        Assert.Equal((200, 1000, 0.05, 1000, 10_000, 0.15),
            (Paper.BurnIn, Paper.Window, Paper.WindowShare, Paper.Stuck, Paper.History, Paper.HistoryShare));

    [Fact]
    public void Step_I_lists_the_fixed_points_and_nothing_else_on_a_network_that_settles_quickly()
    {
        var graph = new StateGraph(Networks.Example("fate-switch.bnet"));
        IEnumerable<string> listed = Enumerable.Range(0, graph.Count)
            .SelectMany(start => Listed(At(Networks.Example("fate-switch.bnet"), graph.Text(start)).Survey()));
        Assert.Equal(graph.Attractors.Select(states => graph.Text(states.Single())).ToHashSet(), listed.ToHashSet());
    }

    [Fact]
    public void Step_I_counts_idle_steps_and_lists_the_states_with_a_twentieth_of_the_visits()
    {
        VisitCounts counts = At(Networks.Of(Lopsided), "11").Survey();
        Assert.Equal((PasipStep.Survey, 1000), (counts.Step, counts.Steps));
        Assert.Equal(["00", "10"], Listed(counts));
        Assert.InRange(counts.Visits[0], 700, 880);
    }

    [Fact]
    public void Step_I_lists_a_slow_transient_which_the_checker_then_sees_through()
    {
        BooleanNetwork network = Networks.Of("g, g, 0.999999", "g, 1, 0.000001");
        Assert.Equal(["0"], Listed(At(network, "0").Survey()));
        Assert.Equal("1", new AttractorChecker(CompiledNetwork.Of(network)).Follow(NetworkState.Parse("0")).Pattern.ToString());
    }

    [Fact]
    public void Step_II_1_lists_a_state_that_has_not_changed_for_1000_steps()
    {
        VisitCounts counts = At(Networks.Of("a, a", "b, a", "c, b"), "100").Watch(new StateSet(3))!;
        Assert.Equal((PasipStep.Stuck, 1000), (counts.Step, counts.Steps));
        Assert.Equal(["111"], Listed(counts));
    }

    [Fact]
    public void Step_II_2_lists_the_states_with_over_15_percent_of_a_full_history()
    {
        VisitCounts counts = At(Networks.Of(Lopsided), "11").Watch(new StateSet(2))!;
        Assert.Equal((PasipStep.History, 10_000), (counts.Step, counts.Steps));
        Assert.Equal(["00", "10"], Listed(counts));
    }

    [Fact]
    public void Step_II_2_lists_nothing_in_an_even_cycle_of_eight_states()
    {
        VisitCounts counts = At(Networks.Of(Networks.FromPaths(Networks.Closed(Networks.Cycle))), "0000").Watch(new StateSet(4))!;
        Assert.Equal(PasipStep.History, counts.Step);
        Assert.Empty(Listed(counts));
    }

    [Theory]
    [InlineData("100")]
    [InlineData("110")]
    [InlineData("111")]
    public void Step_II_stops_at_a_listed_state_and_reports_nothing(string stop)
    {
        var cell = new Trajectory(CompiledNetwork.Of(Networks.Of("a, a", "b, a", "c, b")), new Rng(1));
        cell.Load(NetworkState.Parse("100").Words);
        var listed = new StateSet(3);
        listed.Add(NetworkState.Parse(stop).Words);
        Assert.Null(new Pasip(cell, 3, Paper).Watch(listed));
        Assert.Equal(stop, cell.State.ToString());
    }

    [Fact]
    public void Step_I_admits_exactly_its_share_and_step_II_2_needs_more()
    {
        NetworkState[] states = [NetworkState.Parse("0"), NetworkState.Parse("1")];
        Assert.Equal(["0"], Listed(new VisitCounts(PasipStep.Survey, 1000, states, [50, 49])));
        Assert.Equal(["0"], Listed(new VisitCounts(PasipStep.History, 10_000, states, [1501, 1500])));
    }

    private static string[] Listed(VisitCounts counts) => [.. counts.Listed(Paper).Select(state => state.ToString())];

    private static Pasip At(BooleanNetwork network, string state)
    {
        var cell = new Trajectory(CompiledNetwork.Of(network), new Rng(7));
        cell.Load(NetworkState.Parse(state).Words);
        return new Pasip(cell, network.Size, Paper);
    }
}
