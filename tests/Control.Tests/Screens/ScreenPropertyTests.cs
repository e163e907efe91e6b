using PbnStac.Control.Holds;
using PbnStac.Control.Screens;
using PbnStac.Models;

namespace PbnStac.Control.Tests.Screens;

/// <summary>Screens of small networks, against the exact chances.</summary>
public sealed class ScreenPropertyTests
{
    [Theory]
    [InlineData(PerturbationKind.Permanent, false)]
    [InlineData(PerturbationKind.Permanent, true)]
    [InlineData(PerturbationKind.Temporary, false)]
    [InlineData(PerturbationKind.Temporary, true)]
    [InlineData(PerturbationKind.Instant, true)]
    public void Intervals_cover_the_exact_chance_at_their_rate_and_readouts_match(PerturbationKind kind, bool probabilistic)
    {
        const int Genes = 6;
        int uncertain = 0, covered = 0;
        for (int seed = 0; seed < Sweep.Of(40); seed++)
        {
            BooleanNetwork network = Networks.Of(Networks.Random(seed, Genes, probabilistic));
            var lab = new Laboratory(network);
            Dictionary<string, double> cells = lab.Uniform(lab.Nothing);
            string target = seed % 3 == 0 ? "10****" : "1*****";
            ScreenOptions options = Options(kind, cells: 200) with { Seed = (ulong)seed, Readouts = seed % 2 == 0 ? ["g1-g2"] : [] };
            using ScreenResult screen = Run(new LoadedModel(network, "", []), "any", target, options);

            Assert.Equal(2 * Genes * Genes, screen.Rows.Count());
            foreach (ScreenRow row in screen.Rows.Where(row => !row.HasIdleGene))
            {
                var ends = lab.Treat(cells, kind.ToString().ToLowerInvariant(), ValuesOf(row, Genes), lab.Nothing);
                double exact = ends.Where(end => end.Key.Shows(target)).Sum(end => end.Value);
                Frequencies.AssertNear(exact, row.Success.Estimate, row.Success.Runs, $"Seed {seed}, {row}");
                if (exact is > 1e-9 and < 1 - 1e-9)
                {
                    uncertain++;
                    if (row.Success.Low <= exact && exact <= row.Success.High) covered++;
                }
                if (row.Readouts is not [Mean readout]) continue;
                double mean = Laboratory.CellsOf(ends).Sum(cell => cell.Value * (cell.Key[1] - cell.Key[2]));
                Assert.True(Math.Abs(readout.Value - mean) <= 5 * readout.Error + 8.0 / row.Success.Runs,
                    $"Seed {seed}, {row}: {readout}, not {mean}.");
            }
        }

        // The rows of one screen share orders of updates, so their misses come in clusters, and more slack is needed than for a binomial.
        TestContext.Current.TestOutputHelper!.WriteLine($"{covered} of {uncertain} intervals hold the exact chance.");
        Assert.InRange(covered / (double)uncertain, 0.95 - 1.2 / Math.Sqrt(uncertain), 1);
    }

    [Fact]
    public void Cells_of_one_set_are_independent_where_the_order_of_updates_decides_all()
    {
        // Every cell starts in the same state, and the first gene to be updated wins. Cells that shared an order would all end alike.
        LoadedModel race = Model("A, A | !B", "B, B | !A");
        int covered = Enumerable.Range(0, 100).Count(seed =>
        {
            using ScreenResult screen = Run(race, "00", "A=1,B=0", Options(PerturbationKind.Permanent, cells: 25) with { Seed = (ulong)seed });
            return screen.Untreated.Success is { Low: < 0.5, High: > 0.5 };
        });
        Assert.InRange(covered, 88, 100);
    }

    [Fact]
    public void The_best_rows_are_not_flattered_by_luck()
    {
        // The marker copies a coin that may not be held. It reads 24 other genes, none of which changes it, so every set is as good as any.
        string[] others = [.. Enumerable.Range(0, 24).Select(i => $"x{i}")];
        LoadedModel model = Model(["Coin, Coin", "Never, 0", $"M, Coin | (Never & {string.Join(" & ", others)})",
            .. others.Select(x => $"{x}, !Never")]);
        ScreenOptions options = Options(PerturbationKind.Permanent, cells: 100);
        options = options with { Limits = options.Limits with { Forbidden = [new(0), new(1), new(2)] } };
        using ScreenResult screen = Run(model, "any", "M=1", options);

        ScreenRow[] rows = [.. screen.Rows];
        Assert.All(rows[..20], row => Assert.True(row.IsRemeasured));
        Assert.InRange(rows[..20].Average(row => row.Success.Estimate), 0.475, 0.525);
        Assert.True(rows[20].Success.Estimate > 0.58);
    }

    [Fact]
    public void A_slow_way_out_of_an_oscillation_is_inside_the_interval()
    {
        // Every cell ends with M on, but only once 24 coins all show heads.
        string[] coins = [.. Enumerable.Range(0, 24).Select(i => $"c{i}")];
        LoadedModel model = Model([$"M, M | ({string.Join(" & ", coins)})", .. coins.Select(coin => $"{coin}, !{coin}")]);
        ScreenOptions options = Options(PerturbationKind.Permanent, cells: 50);
        using ScreenResult screen = Run(model, "any", "M=1", options with { Limits = options.Limits with { MaxFlips = 1 } });

        Assert.Equal(1, screen.Untreated.Success.High);
        Assert.InRange(screen.Untreated.Oscillating, 60, 140);
    }

    [Theory]
    [InlineData("M, A")]
    [InlineData("M, A | Echo")]
    public void A_marker_that_follows_an_oscillation_is_proved_to_fail(string rule)
    {
        LoadedModel model = Model(rule, "A, !B", "B, A", "Echo, A");
        using ScreenResult screen = Run(model, "any", "M=1", Options(PerturbationKind.Permanent, cells: 100));
        Assert.Equal((0, 0), (screen.Untreated.Success.Estimate, screen.Untreated.Oscillating));
        Assert.InRange(screen.Untreated.Success.High, 0, 0.01);
    }

    [Fact]
    public void Rows_that_go_through_a_file_come_back_the_same()
    {
        LoadedModel model = Model(Networks.Random(seed: 3, genes: 12, probabilistic: false));
        string[] Rows(int inMemory)
        {
            ScreenOptions options = Options(PerturbationKind.Permanent, cells: 20) with { RowsInMemory = inMemory, Readouts = ["g1"] };
            using ScreenResult screen = Run(model, "any", "g0=1", options with { Limits = options.Limits with { MaxFlips = 3 } });
            return [.. screen.Rows.Select(row => $"{row} {row.Success} {row.Readouts[0]} {row.Synergy}")];
        }
        string[] rows = Rows(inMemory: 50);
        Assert.Equal(2 * 12 + 4 * 66 + 8 * 220, rows.DistinctBy(row => row.Split(' ')[0]).Count());
        Assert.Equal(Rows(inMemory: int.MaxValue), rows);
    }

    [Fact]
    public void A_stop_keeps_what_is_done()
    {
        using var stop = new CancellationTokenSource();
        ScreenOptions options = Options(PerturbationKind.Permanent, cells: ScreenOptions.MostCells) with { Progress = (_, _) => stop.Cancel() };
        using ScreenResult screen = Screen.Run(Model("A, A", "M, A"), "any", "M=1", options, stop.Token);

        Assert.False(screen.IsComplete);
        Assert.Equal(8, screen.Rows.Count(row => row.Success.Runs is > 0 and < 10_000 && !row.IsRemeasured));
        Assert.Equal(1, screen.Rows.Single(row => row.ToString() == "A=1").Success.Estimate);
    }

    private static ScreenResult Run(LoadedModel model, string from, string to, ScreenOptions options) =>
        Screen.Run(model, from, to, options, TestContext.Current.CancellationToken);

    private static LoadedModel Model(params string[] rules) => new(Networks.Of(rules), "", []);

    private static ScreenOptions Options(PerturbationKind kind, int cells) =>
        new() { Limits = new() { Perturbation = kind, MaxFlips = 2 }, Cells = cells, Threads = 1 };

    private static string ValuesOf(ScreenRow row, int genes)
    {
        char[] values = [.. Enumerable.Repeat('*', genes)];
        foreach (Hold hold in row.Holds) values[hold.Gene.First] = (char)('0' + hold.Level);
        return new(values);
    }
}
