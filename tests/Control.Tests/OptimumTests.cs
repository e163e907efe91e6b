using System.Globalization;
using PbnStac.Control.Strategies;
using PbnStac.Models;

namespace PbnStac.Control.Tests;

public sealed class OptimumTests
{
    public static TheoryData<Way, int> Cases { get; } = [.. Enumerable.Range(0, 72).Select(seed => (seed % 4 == 3 ? Way.Sampled : Way.Exact, seed))];

    [Theory, MemberData(nameof(Cases))]
    public void The_optimum_equals_that_of_an_independent_value_iteration(Way way, int seed)
    {
        var puzzle = new Puzzle(way, 1000 + seed);
        var game = new Game(puzzle.Graph)
        {
            MaxFlips = puzzle.Game.MaxFlips,
            Forbidden = seed % 3 == 0
            ? puzzle.Game.Forbidden
            : 0,
            Avoid = puzzle.Game.Avoid
        };
        Limits limits =
            puzzle.Limits with { Costs = [], Forbidden = [.. puzzle.Limits.Forbidden.Where(gene => seed % 3 == 0 || gene.Index < puzzle.Pads)] };
        int[] usable = [.. game.All.Where(rest => !game.IsAvoided(rest)).Select(rest => game.Rests[rest].Owner).Distinct()];
        var pairs = usable.SelectMany(target =>
        {
            var best = game.Best(rest => game.Rests[rest].Owner == target);
            return usable.Where(source => source != target).Select(source => game.RestsOf(source).Select(rest => best[rest]).ToArray());
        }).ToList();
        var reachable = pairs.FindAll(starts => starts.Any(start => start.Chance > 0));

        Optimum optimum = Of(puzzle.Network, limits);
        Assert.Equal((pairs.Count, reachable.Count, way == Way.Exact, true), (optimum.Pairs, optimum.Reachable, optimum.IsExact, optimum.IsFinished));
        if (reachable.Count == 0 || reachable.Exists(starts => starts.Any(start => start.Cost is null))) return;
        double least = reachable.Average(starts => starts.Average(start => start.Cost!.Value));
        Assert.Equal(least, optimum.MeanLength!.Value, least * (way == Way.Exact ? 0.001 : 0.05));
    }

    [Fact]
    public void The_myeloid_optimum_is_17_sixteenths() => Assert.Equal(1.0625, Of(Networks.Example("myeloid.bnet")).MeanLength!.Value, 1e-9);

    [Theory]
    [InlineData("bn7.bnet")]
    [InlineData("bn10.bnet")]
    [InlineData("pbn7.bnet")]
    [InlineData("pbn10.bnet")]
    [InlineData("irbb33.bnet")]
    [InlineData("pbn30.bnet")]
    public void The_papers_models_have_the_optimum_of_the_table(string file)
    {
        var row = Repository.SharedTable("models/paper/expected.tsv").Single(row => row["file"] == file);
        Optimum optimum = Of(ModelFile.Load(Repository.Shared("models/paper/" + file)).Network);
        Assert.Equal((row["optimum_is"] == "exact", optimum.Pairs), (optimum.IsExact, optimum.Reachable));
        Assert.Equal(Number(row["optimum"]), optimum.MeanLength!.Value, optimum.IsExact ? 1e-4 : 0.02);
    }

    [Fact]
    public void Small_published_models_have_the_optimum_of_the_table()
    {
        var rows = Repository.SharedTable("models/bbm/expected.tsv")
            .FindAll(row => row["optimum"].Length > 0 && Number(row["genes"]) <= 18 && row["attractors"] == row["fixed_points"]);
        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            Optimum optimum = Of(ModelFile.Load(Repository.Shared("models/bbm/" + row["file"])).Network);
            Assert.Equal(Number(row["reachable_pairs"]), optimum.Reachable);
            Assert.Equal(1, optimum.MeanLength!.Value / Number(row["optimum"]), optimum.IsExact ? 1e-3 : 0.03);
        });
    }

    [Fact]
    public void An_optimum_that_was_cut_short_is_called_neither_exact_nor_finished()
    {
        Optimum optimum =
            Optimum.Of(Solver.Builder(Networks.Example("myeloid.bnet")).AllPairs(), 64, seed: 1, threads: 1, new CancellationToken(canceled: true));
        Assert.Equal((false, false), (optimum.IsExact, optimum.IsFinished));
    }

    private static Optimum Of(BooleanNetwork network, Limits? limits = null) =>
        Optimum.Of(Solver.Builder(network, limits).AllPairs(), 64, seed: 1, threads: 1, Solver.Stop);

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
