using System.Numerics;
using System.Runtime.Intrinsics;
using BenchmarkDotNet.Attributes;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Benchmarks;

/// <summary>The work of the oracle's <c>lanes</c> and <c>speed</c>, with the same bounds, done by our kernels.</summary>
public class Kernels
{
    private const int Interventions = 64;

    private readonly Rng rng = new(1);
    private Lanes lanes = null!;
    private Trajectory cell = null!;

    /// <summary>The model, and the fixed point that interventions start from.</summary>
    internal static (BooleanNetwork Network, NetworkState Home) Case { get; set; }

    /// <summary>Compiles the model.</summary>
    [GlobalSetup]
    public void Compile()
    {
        var network = CompiledNetwork.Of(Case.Network);
        (lanes, cell) = (new Lanes(network, rng), new Trajectory(network, rng));
        cell.Load(Case.Home.Words);
    }

    /// <summary>Three random flips in each lane, settling, and counting the lanes that came back.</summary>
    [Benchmark(OperationsPerInvoke = Lanes.Count)]
    public int BitSliced() => BitSliced(mostUpdates: 200L * Case.Home.Length);

    /// <summary>The same with a bound on the updates. With none, it is the work around the kernel.</summary>
    internal int BitSliced(long mostUpdates)
    {
        NetworkState home = Case.Home;
        int n = home.Length;
        lanes.Fill(home.Words);
        Span<Vector512<ulong>> genes = lanes.Genes;
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            ulong bits = rng.Next();
            Lanes.Flip(genes, lane, Rng.Scale((uint)bits << 11, n));
            Lanes.Flip(genes, lane, Rng.Scale((uint)(bits >> 21) << 11, n));
            Lanes.Flip(genes, lane, Rng.Scale((uint)(bits >> 42) << 11, n));
        }
        lanes.Settle(mostUpdates);
        Vector512<ulong> same = Vector512<ulong>.AllBitsSet;
        for (int g = 0; g < n; g++) same &= genes[g] ^ Vector512.Create(home[g] ? 0 : ~0UL);
        int back = 0;
        for (int w = 0; w < Vector512<ulong>.Count; w++) back += BitOperations.PopCount(same[w]);
        return back;
    }

    /// <summary>Three random flips and settling, again and again on one cell.</summary>
    [Benchmark(OperationsPerInvoke = Interventions)]
    public void OneTrajectory()
    {
        int n = Case.Home.Length;
        for (int i = 0; i < Interventions; i++)
        {
            for (int flip = 0; flip < 3; flip++) cell.Flip(rng.Below(n));
            cell.Run(20_000);
        }
    }
}
