using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Learner;
using PbnStac.Models;
using PbnStac.Storage;
using PbnStac.Tests.Reference;

namespace PbnStac.Product.Tests.Training;

public sealed class BookkeepingTests
{
    [Fact]
    public void A_batch_that_is_delivered_twice_counts_once()
    {
        var deliveries = new ReorderBuffer<string>();
        Assert.True(deliveries.Put(new BatchId(1, 1), "second"));
        Assert.True(deliveries.Put(new BatchId(1, 0), "first"));
        Assert.False(deliveries.Put(new BatchId(1, 1), "again"));
        Assert.Equal(["first", "second"], deliveries.Release(1));
        Assert.False(deliveries.Put(new BatchId(1, 0), "late"));
        Assert.True(deliveries.Put(new BatchId(2, 0), "next"));
        Assert.Empty(deliveries.Release(1));
        Assert.Equal(["next"], deliveries.Release(2));
    }

    [Fact]
    public void Epsilon_falls_as_in_the_paper_and_again_at_that_rate_after_a_boost()
    {
        TrainingSettings paper = TrainingSettings.Paper;
        var start = new ExplorationState();
        Assert.Equal([1, 0.525, 0.05, 0.05], new[] { 0, 1500, 3000, 9000 }.Select(steps => Math.Round(start.After(steps, paper).Epsilon, 9)));
        Assert.Equal(0.525, start.After(1500, paper).Boost(5, paper).Epsilon, 1e-9);
        ExplorationState fallen = start.After(9000, paper).Boost(5, paper).After(300, paper);
        Assert.Equal(0.3 - 0.095, fallen.Epsilon, 1e-9);
        Assert.Equal(fallen, fallen.Boost(5, paper));
        Assert.Equal((0.3, 2), (fallen.Boost(6, paper).Epsilon, fallen.Boost(6, paper).Boosts));
    }

    [Theory]
    [InlineData(false, new[] { "000", "100" })]
    [InlineData(true, new[] { "000", "001", "100", "110" })]
    public void The_registry_lists_checked_attractors_once_or_as_in_the_paper_whatever_is_reported(bool asInPaper, string[] entries)
    {
        Problem problem = LocalRun.AllPairs(Networks.Of("a, a", "x, a & !x", "t, 0")) with { Attractors = [] };
        var registry = new AttractorRegistry(problem, asInPaper ? TrainingSettings.Paper : new TrainingSettings(), []);
        VisitCounts[] reports = [Counts("000", "001"), Counts("100", "110"), Counts("110", "100")];
        Assert.Equal(entries.Length, registry.Merge(reports));
        Assert.Equal(0, registry.Merge(reports));
        Assert.Equal(entries, registry.Entries.Select(entry => entry.ToString()));

        static VisitCounts Counts(params string[] states) => new(PasipStep.Survey, 1000, Array.ConvertAll(states, NetworkState.Parse), [600, 400]);
    }

    [Fact]
    public void A_late_find_is_held_back_until_its_update_with_all_that_come_after_it()
    {
        Problem problem = LocalRun.AllPairs(Networks.Of("a, a", "b, b"));
        var registry = new AttractorRegistry(problem, TrainingSettings.Paper with { UpdatesPerRound = 50, LateFindAt = 200 }, []);
        static VisitCounts Stuck(string state) => new(PasipStep.Stuck, 1000, [NetworkState.Parse(state)], [1000]);
        Assert.Equal(2, registry.Merge([Stuck("00"), Stuck("01"), Stuck("10")], round: 0));
        Assert.Equal(0, registry.Merge([Stuck("10"), Stuck("11")], round: 3));
        Assert.Equal(2, registry.Merge([], round: 4));
        Assert.Equal(["00", "01", "10", "11"], registry.Entries.Select(entry => entry.ToString()));
    }

    [Theory]
    [InlineData(1, 0.25)]
    [InlineData(5, 0.5)]
    public void Steps_that_end_an_episode_are_replayed_more_often_only_while_they_are_rare(int ofTen, double share)
    {
        var buffer = new ReplayBuffer(genes: 1, branches: 1, capacity: 10, terminalShare: 0.25);
        var rows = Experience.Empty(1, 1, 10);
        rows.Discounts.AsSpan(ofTen).Fill(0.9f);
        buffer.Add(rows);
        Frequencies.AssertNear(share, buffer.Sample(4000, warmUp: 1, seed: 1).Discounts.Count(discount => discount == 0) / 4000.0, 4000, "Ends");
    }

    [Fact]
    public void The_replay_buffer_keeps_the_newest_rows_whole_and_draws_them_evenly()
    {
        var buffer = new ReplayBuffer(genes: 70, branches: 2, capacity: 4);
        Assert.Empty(buffer.Sample(10, warmUp: 1, seed: 1).Rewards);
        var rows = Experience.Empty(70, 2, 6);
        for (int row = 0; row < 6; row++)
        {
            rows.Put(row, Experience.Next, Pattern.Create(70, gene => gene == 64 + row));
            rows.PutAction(row, [row], none: rows.Genes);
            rows.Rewards[row] = row;
        }
        buffer.Add(rows);

        Experience drawn = buffer.Sample(2000, warmUp: 4, seed: 1);
        Frequencies.AssertMatch(
            [0, 0, 0.25, 0.25, 0.25, 0.25], [.. Enumerable.Range(0, 6).Select(row => drawn.Rewards.Count(reward => reward == row))]);
        Assert.All(drawn.Rewards.Index(), row =>
        {
            Assert.Equal([(int)row.Item, 70], drawn.ActionAt(row.Index).ToArray());
            Assert.Equal(1UL << (int)row.Item, drawn.PatternAt(row.Index, Experience.Next)[1]);
        });
    }
}
