using PbnStac.Control.Protocols;
using PbnStac.Control.Strategies;
using PbnStac.Models;

namespace PbnStac.Control.Tests;

public sealed class IntervalTests
{
    [Theory]
    [InlineData(Way.Exact)]
    [InlineData(Way.Sampled)]
    public void The_intervals_cover_the_exact_chance_about_95_times_in_100(Way way)
    {
        const int Cases = 10, Repeats = 80;
        int covered = 0;
        foreach (var (puzzle, source) in Enumerable.Range(0, 200).Select(seed => Gamble(way, 10 * seed + 5)).OfType<(Puzzle, string)>().Take(Cases))
        {
            Problem problem = Solver.Builder(puzzle.Network, puzzle.Limits)
                .Ask(Selector.Parse(source, puzzle.Network), Selector.Parse(puzzle.To, puzzle.Network));
            Strategy strategy = InProcessSearch.Run(problem, new SearchSettings(), seed: 1, threads: 1, Solver.Stop).Strategy();
            Plan[] plans = [.. Enumerable.Range(0, Repeats).Select(repeat =>
                new PlanWriter(Solver.Quick with { Runs = 400, Seed = (ulong)(repeat + 1000 * covered) })
                    .Write(problem, strategy, Solver.Stop)[0])];
            double exact = puzzle.Game.Follow(puzzle.TableOf(plans[0]), puzzle.StartsOf(plans[0]), puzzle.IsGoal, horizon: 100).Chance;
            covered += plans.Count(plan => plan.Success.Low <= exact && exact <= plan.Success.High);
        }

        // Three standard deviations either way: intervals that are too wide fail too.
        Assert.InRange(covered / (double)(Cases * Repeats), 0.927, 0.973);
    }

    [Theory]
    [InlineData(0, 10, 0, 0.2775)]
    [InlineData(5, 10, 0.2366, 0.7634)]
    [InlineData(81, 263, 0.2553, 0.3662)]
    [InlineData(10, 10, 0.7225, 1)]
    public void The_interval_is_Wilsons(int successes, int runs, double low, double high)
    {
        var chance = Chance.Of(successes, runs);
        Assert.Equal((low, high), (Math.Round(chance.Low, 4), Math.Round(chance.High, 4)));
    }

    [Fact]
    public void Lengths_follow_the_geometric_law_and_a_run_fails_after_100_interventions()
    {
        // A pulse of s sets the latch before it fades with a chance of 1 in 101.
        BooleanNetwork network = Networks.Of("s, 0", "latch, latch, 0.99", "latch, latch | s, 0.01");
        Plan plan = Assert.Single(Solver.Plans(network, "00", "01", Solver.Allowing(network, "s"), Solver.Quick with { Runs = 20_000 }));
        double[] arrives = [.. Enumerable.Range(0, 100).Select(misses => Math.Pow(100 / 101.0, misses) / 101)];
        Frequencies.AssertNear(arrives.Sum(), plan.Success.Estimate, 20_000, "Success");
        Assert.Equal(arrives.Select((share, misses) => share * (misses + 1)).Sum() / arrives.Sum(), plan.MeanLength!.Value, 1.2);
        Assert.InRange(plan.Length95!.Value, 91, 94);
        Assert.Equal((0, plan.MeanLength), (plan.Uncovered, plan.MeanFlips));
    }

    /// <summary>A PBN and a source whose best chance is far from both 0 and 1.</summary>
    private static (Puzzle, string)? Gamble(Way way, int seed)
    {
        var puzzle = new Puzzle(way, seed);
        int rest = Array.FindIndex(puzzle.Game.Best(puzzle.IsGoal), best => best.Chance is > 0.15 and < 0.85);
        return rest < 0 ? null : (puzzle, puzzle.Graph.Text(puzzle.Game.Rests[rest].States[0]));
    }
}
