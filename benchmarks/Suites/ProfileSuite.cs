using System.Diagnostics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;
using static PbnStac.Benchmarks.Bench;

namespace PbnStac.Benchmarks.Suites;

/// <summary>Splits the bit-sliced work of the speed suite into its parts, in nanoseconds a lane.</summary>
internal static class ProfileSuite
{
    private const int Turns = 5, Batches = 256;
    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(100);

    public static void Run(Bench bench)
    {
        if (bench.Wants("interventions")) Interventions(bench);
        if (bench.Wants("starts")) RandomStarts(bench);
    }

    private static void Interventions(Bench bench)
    {
        Header("Model", "Drawing the flips and counting", "Settling", "The oracle, in all", "Ratio");
        foreach (var (group, name) in new[] { ("paper", "bn30"), ("paper", "irbb33"), ("bbm", "008"), ("bbm", "014"), ("bbm", "018"),
            ("bbm", "046") })
        {
            string path = bench.Model(group, name);
            Kernels.Case = (ModelFile.Load(path).Network, NetworkState.Parse(bench.Oracle("puzzle", path, "0").Word("source")));
            var kernels = new Kernels();
            kernels.Compile();
            double around = Nanoseconds(() => kernels.BitSliced(mostUpdates: 0)), whole = Nanoseconds(() => kernels.BitSliced());
            double oracle = 1e9 / bench.Oracle("lanes", path).Number("lanes_per_second");
            Row(name, $"{around:0.0}", $"{whole - around:0.0}", $"{oracle:0.0}", $"{oracle / whole:0.00}");
        }
    }

    private static void RandomStarts(Bench bench)
    {
        string path = bench.Model("paper", "bn30");
        var network = CompiledNetwork.Of(ModelFile.Load(path).Network);
        var lanes = new Lanes(network, new Rng(1));
        var starts = new RandomStarts(network);
        var any = Pattern.Any(network.Size);
        ulong seed = 0;

        double drawing = Nanoseconds(() => lanes.Randomise(any)), reading = Nanoseconds(lanes.ReadStates);
        double settling = Nanoseconds(() =>
        {
            lanes.Randomise(any);
            lanes.Settle();
        }) - drawing;
        double whole = Nanoseconds(() => starts.InLanes(any, Batches * Lanes.Count, seed++, default, out _)) / Batches;
        double oracle = 1e9 / bench.Oracle("speed", path).Number("random_starts_per_second");
        Header("Random starts", "Drawing", "Settling", "Transposing", "Finding the attractor", "The oracle, in all", "Ratio");
        Row("bn30", $"{drawing:0.0}", $"{settling:0.0}", $"{reading:0.0}", $"{whole - drawing - settling - reading:0.0}", $"{oracle:0}",
            $"{oracle / whole:0}");
    }

    /// <summary>For each lane of a batch, at the best of a few turns.</summary>
    private static double Nanoseconds(Action batch) => Enumerable.Range(0, Turns).Min(_ =>
    {
        var clock = Stopwatch.StartNew();
        long batches = 0;
        for (; clock.Elapsed < Turn; batches++) batch();
        return clock.Elapsed.TotalNanoseconds / batches / Lanes.Count;
    });
}
