using System.Diagnostics;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;
using PbnStac.Storage;
using Perfolizer.Horology;
using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>
/// Our speed as a ratio to the oracle's, measured in the same run. Its parts are named kernels-MODEL, commands, phases and scaling.
/// </summary>
internal static class SpeedSuite
{
    public static void Run(Bench bench)
    {
        KernelRates(bench);
        if (bench.Wants("commands")) Commands(bench);
        if (bench.Wants("phases")) Phases(bench);
        if (bench.Wants("scaling")) Scaling();
    }

    private static void KernelRates(Bench bench)
    {
        (string Group, string Name)[] models =
            [("paper", "bn30"), ("paper", "irbb33"), ("bbm", "008"), ("bbm", "014"), ("bbm", "018"), ("bbm", "046"), ("paper", "pbn30")];
        models = Array.FindAll(models, model => bench.Wants($"kernels-{model.Name}"));
        if (models.Length == 0) return;
        Header("Model", "Bit-sliced, million a second", "Oracle", "Ratio", "One trajectory, thousand a second", "Oracle", "Ratio");
        foreach (var (group, name) in models)
        {
            // A puzzle of no steps reveals the fixed point that the oracle starts from.
            string path = bench.Model(group, name);
            Kernels.Case = (ModelFile.Load(path).Network, NetworkState.Parse(bench.Oracle("puzzle", path, "0").Word("source")));
            double[] seconds = BestOfThree(
                () => SecondsEach(bench, nameof(Kernels.BitSliced)),
                () => Kernels.Case.Network.IsProbabilistic ? double.NaN : 1 / bench.Oracle("lanes", path).Number("lanes_per_second"),
                () => SecondsEach(bench, nameof(Kernels.OneTrajectory)),
                () => 1 / bench.Oracle("speed", path).Number("interventions_per_second"));
            var (lanes, theirLanes, single, theirSingle) = (1 / seconds[0], 1 / seconds[1], 1 / seconds[2], 1 / seconds[3]);
            Row(name, $"{lanes / 1e6:0.0}", Spread([theirLanes / 1e6], "0.0"), Spread([lanes / theirLanes], "0.00"),
                $"{single / 1e3:0.0}", $"{theirSingle / 1e3:0.0}", $"{single / theirSingle:0.00}");
        }
    }

    // A shared machine's speed drifts, so the things compared take turns and each keeps its least time.
    private static double[] BestOfThree(params Func<double>[] timings)
    {
        double[][] turns = [.. Enumerable.Range(0, 3).Select(_ => Array.ConvertAll(timings, timing => timing()))];
        return [.. timings.Select((_, i) => turns.Min(turn => turn[i]))];
    }

    private static double SecondsEach(Bench bench, string method)
    {
        IConfig config = ManualConfig.CreateEmpty().AddLogger(NullLogger.Instance).WithArtifactsPath(bench.Scratch("kernels"))
            .WithOptions(ConfigOptions.DisableOptimizationsValidator)
            .AddFilter(new NameFilter(name => name == method))
            .AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(3).WithIterationCount(8)
                .WithIterationTime(TimeInterval.FromMilliseconds(150)).WithUnrollFactor(1));
        return BenchmarkRunner.Run<Kernels>(config).Reports.Single().ResultStatistics!.Mean / 1e9;
    }

    private static void Commands(Bench bench)
    {
        const double Starts = 50e6;
        string model = bench.Model("paper", "bn30");
        Func<double> Command(params string[] arguments) => () => bench.Tool(arguments).Seconds;
        Func<double> Basins(double starts, string threads) => Command("attractors", model, "--starts", $"{starts}", "--threads", threads);

        Header("On BN-30", "Ours", "Baseline", "Ratio");
        double[] basins = BestOfThree(Basins(Starts, "1"), () => Starts / bench.Oracle("speed", model).Number("random_starts_per_second"));
        Row("`attractors --starts 50000000 --threads 1`", $"{Starts / basins[0] / 1e6:0.0} million starts a second",
            $"{Starts / basins[1] / 1e6:0.00} million", $"{basins[1] / basins[0]:0.0}");

        double[] solving = BestOfThree(
            () => bench.Oracle("optimum", model, "64").Seconds,
            Command("optimum", model, "--samples", "64", "--threads", "1"),
            () => bench.Train(model).Seconds);
        var (oracle, optimum, train) = (solving[0], solving[1], solving[2]);
        Row("`optimum --samples 64 --threads 1`", $"{optimum:0.00} s", $"{oracle:0.00} s", $"{oracle / optimum:0.0} times as fast");
        Row("`train`", $"{train:0.0} s", $"{oracle:0.00} s", $"{train / oracle:0.0} times as long");

        // Two processes with half the starts each show what the machine's two cores can give at all.
        double[] threads = BestOfThree(
            Basins(0, "1"), Basins(8 * Starts, "1"), Basins(8 * Starts, "2"),
            () => Task.WhenAll(Task.Run(Basins(4 * Starts, "1")), Task.Run(Basins(4 * Starts, "1"))).Result.Max());
        var (one, two, apart) = (threads[1] - threads[0], threads[2] - threads[0], threads[3] - threads[0]);
        Row("400 million starts on two threads, less start-up", $"{two:0.00} s", $"{one:0.00} s on one", $"{one / two:0.00}");
        Row("The same in two processes", $"{apart:0.00} s", $"{one:0.00} s on one", $"{one / apart:0.00}");
        Row("`--help`", $"{BestOfThree(Command("--help"))[0]:0.00} s", "", "");
        Row("`check`", $"{BestOfThree(Command("check", model))[0]:0.00} s", "", "");
    }

    // The network is first evaluated a round or two after the search has ended.
    private static void Phases(Bench bench)
    {
        Header("`train`, seconds", "Outside the rounds", "Rounds until the first evaluation", "Later rounds");
        foreach (string name in new[] { "bn10", "bn30" })
        {
            Measured run = bench.Train(bench.Model("paper", name));
            HistoryPoint[] history = RunFolder.Load(bench.RunFolder).Checkpoint.History;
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
