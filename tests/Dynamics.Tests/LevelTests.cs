using System.Globalization;
using PbnStac.Models;

namespace PbnStac.Dynamics.Tests;

public sealed class LevelTests
{
    [Fact]
    public void Attractors_and_basins_are_those_of_the_levels()
    {
        for (int seed = 0; seed < Sweep.Of(100); seed++) AssertAttractors(LevelNetwork.Random(seed, 2 + seed % 4), starts: 4000);
    }

    [Fact]
    public void Lanes_start_in_uniformly_random_levels()
    {
        LevelNetwork levels = Enumerable.Range(0, 100).Select(seed => LevelNetwork.Random(seed, 3)).First(one => one.Tables[0].Count == 0);
        AssertAttractors(levels, starts: 530_000);
    }

    [Fact]
    public void Published_models_have_their_fixed_points()
    {
        const int Bound = 1500;
        Assert.All(Repository.SharedTable("models/published/index.tsv").Where(row => row["fixed_points"].Length > 0), row =>
        {
            BooleanNetwork network = ModelFile.Load(Repository.Shared("models/published/" + row["file"])).Network;
            int expected = int.Parse(row["fixed_points"], CultureInfo.InvariantCulture);
            var (states, isComplete) = Solving.FixedPointSolver.List(
                Logic.CompiledNetwork.Of(network), network.Held, expected > Bound ? 10 : Bound, TestContext.Current.CancellationToken);
            Assert.Equal((expected > Bound ? 10 : expected, expected <= Bound), (states.Count, isComplete));
            Assert.DoesNotContain(states, network.HasGap);
        });
    }

    private static void AssertAttractors(LevelNetwork levels, int starts)
    {
        BooleanNetwork network = levels.Load();
        List<string[]> expected = levels.Attractors();
        AttractorList list = AttractorFinder.Find(network, new() { Starts = starts, Threads = 1 }, TestContext.Current.CancellationToken);
        Assert.True(list.IsComplete);
        Assert.Equal(expected.Select(states => string.Join(' ', states)).Order(),
            list.Attractors.Select(entry => string.Join(' ', entry.Attractor.States.Select(network.Format))).Order());

        Dictionary<string, double> ends = levels.FirstMet(levels.States, expected.SelectMany(states => states).ToHashSet());
        foreach (ListedAttractor entry in list.Attractors)
        {
            string[] states = [.. entry.Attractor.States.Select(network.Format)];
            Assert.DoesNotContain(entry.Attractor.States, network.HasGap);
            Assert.Equal(LevelNetwork.PatternOf(states), network.Format(entry.Attractor.Pattern));
            Assert.Equal(states.Sum(state => ends[state]), entry.Basin, tolerance: 0.035);
        }
    }
}
