using System.Diagnostics;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Learner.Runs;
using PbnStac.Models;
using Perfolizer.Horology;
using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>Our speed as a ratio to the oracle's, measured in the same run. Its parts are named kernels, commands, phases and scaling.</summary>
internal static class SpeedSuite
{
    public static void Run(Bench bench)
    {
        if (bench.Wants("kernels")) KernelRates(bench);
        if (bench.Wants("commands")) Commands(bench);
        if (bench.Wants("phases")) Phases(bench);
        if (bench.Wants("scaling")) Scaling();
    }

    private static void KernelRates(Bench bench)
    {
        Header("Model", "Bit-sliced, million a second", "Oracle", "Ratio", "One trajectory, thousand a second", "Oracle", "Ratio");
        foreach (var (group, name) in new[] { ("paper", "bn30"), ("paper", "irbb33"), ("bbm", "008"),
            ("bbm", "014"), ("bbm", "018"), ("bbm", "046"), ("paper", "pbn30") })
        {
            // A puzzle of no steps reveals the fixed point that the oracle starts from.
            string path = bench.Model(group, name);
            Kernels.Case = (ModelFile.Load(path).Network, NetworkState.Parse(bench.Oracle("puzzle", path, "0").Word("source")));
            double lanes = Rate(bench, nameof(Kernels.BitSliced)), theirLanes = Kernels.Case.Network.IsProbabilistic
                ? double.NaN
                : bench.Oracle("lanes", path).Number("lanes_per_second");
            double single = Rate(bench, nameof(Kernels.OneTrajectory)), theirSingle = bench.Oracle("speed", path).Number("interventions_per_second");
            Row(name, $"{lanes / 1e6:0.0}", Spread([theirLanes / 1e6], "0.0"), Spread([lanes / theirLanes], "0.00"),
                $"{single / 1e3:0.0}", $"{theirSingle / 1e3:0.0}", $"{single / theirSingle:0.00}");
        }
    }

    private static double Rate(Bench bench, string method)
    {
        IConfig config = ManualConfig.CreateEmpty().AddLogger(NullLogger.Instance).WithArtifactsPath(bench.Scratch("kernels"))
            .WithOptions(ConfigOptions.DisableOptimizationsValidator)
            .AddFilter(new NameFilter(name => name == method))
            .AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(3).WithIterationCount(8)
                .WithIterationTime(TimeInterval.FromMilliseconds(150)).WithUnrollFactor(1));
        return 1e9 / BenchmarkRunner.Run<Kernels>(config).Reports.Single().ResultStatistics!.Mean;
    }

    private static void Commands(Bench bench)
    {
        const double Starts = 50e6;
        string model = bench.Model("paper", "bn30");
        double Median(params string[] arguments) => Enumerable.Range(0, 3).Select(_ => bench.Tool(arguments).Seconds).Order().ElementAt(1);
        double Basins(double starts, string threads) => Median("attractors", model, "--starts", $"{starts}", "--threads", threads);

        double theirStarts = bench.Oracle("speed", model)
            .Number("random_starts_per_second"), theirOptimum = bench.Oracle("optimum", model, "64").Seconds;
        double basins = Basins(Starts, "1"), optimum = Median("optimum", model, "--samples", "64", "--threads", "1");
        double train = Median("train", model, "--out", bench.RunFolder, "--force");
        Header("On BN-30", "Ours", "Baseline", "Ratio");
        Row("`attractors --starts 50000000 --threads 1`", $"{Starts / basins / 1e6:0.0} million starts a second",
            $"{theirStarts / 1e6:0.00} million", $"{Starts / basins / theirStarts:0.0}");
        Row("`optimum --samples 64 --threads 1`", $"{optimum:0.00} s", $"{theirOptimum:0.00} s", $"{theirOptimum / optimum:0.0} times as fast");
        Row("`train`", $"{train:0.0} s", $"{theirOptimum:0.00} s", $"{train / theirOptimum:0.0} times as long");
        double idle = Basins(0, "1"), one = Basins(16 * Starts, "1"), two = Basins(16 * Starts, "2");
        Row("`attractors --starts 800000000` on two threads", $"{two:0.00} s", $"{one:0.00} s on one", $"{one / two:0.00}");
        Row("The same, less the time of `--starts 0`", $"{two - idle:0.00} s", $"{one - idle:0.00} s", $"{(one - idle) / (two - idle):0.00}");

        // Two virtual cores may share one real one, which no program can make up for.
        double apart = Task.WhenAll(Enumerable.Range(0, 2).Select(_ => Task.Run(() => Basins(8 * Starts, "1")))).Result.Max();
        Row("The machine's limit: two processes with half the starts each", $"{apart - idle:0.00} s", $"{one - idle:0.00} s",
            $"{(one - idle) / (apart - idle):0.00}");
        Row("`--help`", $"{Median("--help"):0.00} s", "", "");
        Row("`check`", $"{Median("check", model):0.00} s", "", "");
    }

    // The network is first evaluated a round or two after the search has ended.
    private static void Phases(Bench bench)
    {
        Header("`train`, seconds", "Outside the rounds", "Rounds until the first evaluation", "Later rounds");
        foreach (string name in new[] { "bn10", "bn30" })
        {
            Measured run = bench.Train(bench.Model("paper", name));
            HistoryPoint[] history = Learner.Runs.RunFolder.Load(bench.RunFolder).Checkpoint.History;
            HistoryPoint first = history.First(point => point.MeanLength is not null), last = history[^1];
            Row(name, $"{run.Seconds - last.Seconds:0.0}", $"{first.Seconds:0.0} ({first.Updates:N0} updates)",
                $"{last.Seconds - first.Seconds:0.0} ({last.Updates - first.Updates:N0} updates)");
        }
    }

    private static void Scaling()
    {
        Header("Genes", "Memory, KB", "One update of a trajectory, ns", "One update of 512 lanes, ns");
        foreach (int genes in new[] { 100, 1000, 10_000 })
        {
            // XOR keeps the network restless, so that every measured update happens.
            var rng = new Rng(1);
            long before = GC.GetTotalMemory(forceFullCollection: true);
            var network = CompiledNetwork.Of(new BooleanNetwork([.. Enumerable.Range(0, genes).Select(g =>
                new Gene($"g{g}",
                    [new Rule(new Expression([rng.Below(genes), rng.Below(genes), Expression.And, rng.Below(genes), Expression.Xor, Expression.Not]),
                        1)]))]));
            var (cell, lanes) = (new Trajectory(network, rng), new Lanes(network, rng));
            long bytes = GC.GetTotalMemory(forceFullCollection: true) - before;
            cell.Load(rng.StateIn(Pattern.Any(genes)).Words);
            lanes.Randomise(Pattern.Any(genes));
            Row(genes, bytes / 1000, Nanoseconds(updates => cell.Run(updates)), Nanoseconds(updates => lanes.Settle(updates)));
        }
    }

    private static string Nanoseconds(Func<int, bool> settles)
    {
        const int Updates = 5_000_000;
        settles(Updates);
        var clock = Stopwatch.StartNew();
        return settles(Updates) ? "came to rest" : $"{clock.Elapsed.TotalNanoseconds / Updates:0}";
    }
}
