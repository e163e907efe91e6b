using PbnStac.Dynamics.Simulation.Wide;
using PbnStac.Models;

namespace PbnStac.Dynamics.Tests;

public sealed class RefutationTests
{
    private const int Genes = 7, States = 1 << Genes;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_lane_is_refuted_that_can_reach_steady_markers_and_most_that_oscillate_are(bool probabilistic)
    {
        int oscillating = 0, refuted = 0;
        for (int seed = 0; seed < Sweep.Of(400); seed++)
        {
            // Each state, with nothing held and with each of the genes held at the value that it has.
            BooleanNetwork network = Networks.Of(Networks.Random(seed, Genes, probabilistic));
            var target = Pattern.Parse(seed % 2 == 0 ? "1******" : "0*1****");
            var lanes = new WideLanes(CompiledNetwork.Of(network), new Rng(1));
            var trapSpaces = new LaneTrapSpaces(lanes);
            var refutation = new LaneRefutation(lanes, trapSpaces, target);
            lanes.Load([.. Enumerable.Range(0, WideLanes.Count).Select(lane => (ulong)(lane % States))]);
            for (int lane = 0; lane < Genes * States; lane++) lanes.Held.Set(lane / States, lane);
            var free = new ulong[WideLanes.Count];
            trapSpaces.Find();
            trapSpaces.ReadFreeGenes(free);
            refutation.Run();

            var graph = new HeldGraph(network);
            for (int held = 0; held <= Genes; held++)
            {
                List<int[]> attractors = graph.Attractors(held: (1 << held) % States);
                bool Succeeds(int[] states) => states.All(state => target.Contains([(ulong)state]));
                for (int state = 0, lane = held * States; state < States; state++, lane++)
                {
                    int fixedGenes = ~(int)free[lane];
                    int[][] inside = [.. attractors.Where(states => states.All(other => ((other ^ state) & fixedGenes) == 0))];
                    Assert.NotEmpty(inside);
                    Assert.False(refutation.Refuted.Get(0, lane) && inside.Any(Succeeds), $"Seed {seed}, lane {lane}");
                    if (inside is not [int[] only] || Succeeds(only) || only.All(other => (other & 1) == (only[0] & 1))) continue;
                    oscillating++;
                    if (refutation.Refuted.Get(0, lane)) refuted++;
                }
            }
        }
        Assert.InRange(refuted / (double)oscillating, 0.8, 1);
    }
}
