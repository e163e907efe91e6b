using PbnStac.Models;

namespace PbnStac.Dynamics.Tests;

/// <summary>Holding genes in a kernel must equal running the network whose rules for them are constants.</summary>
public sealed class HeldKernelTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_cell_has_the_chances_of_the_held_network_and_gets_its_own_back(bool probabilistic)
    {
        string wide = $"wide, !wide & ({string.Join(" | ", Enumerable.Range(0, 16).Select(g => $"g{g}"))})";
        BooleanNetwork network = Networks.Of([.. Networks.Random(7, 70, probabilistic), wide]);
        var rng = new Rng(1);
        var cell = new Trajectory(CompiledNetwork.Of(network), rng);
        for (int round = 0; round < 60; round++)
        {
            var held = Pattern.Create(network.Size, _ => rng.Below(4) == 0 ? rng.Below(2) == 0 : null);
            cell.Load(rng.StateIn(Pattern.Any(network.Size)).Words);
            cell.Hold(held);
            cell.Run(20);
            Assert.True(held.Contains(cell.State));
            AssertFollows(network.Hold(held), cell);
            if (round % 2 == 0) continue;
            cell.Release();
            AssertFollows(network, cell);
        }
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(5, true)]
    public void Each_lane_ends_as_its_own_held_network_does(int seed, bool probabilistic)
    {
        const int Genes = 6, Batches = 400;
        BooleanNetwork network = Networks.Of(Networks.Random(seed, Genes, probabilistic));
        var rng = new Rng(2);
        var lanes = new Lanes(CompiledNetwork.Of(network), rng);
        Pattern[] holds = [.. Enumerable.Range(0, 7).Select(_ => Pattern.Create(Genes, _ => rng.Below(3) == 0 ? rng.Below(2) == 0 : null))];
        List<NetworkState>[] ends = [.. holds.Select(_ => new List<NetworkState>())];
        for (int batch = 0; batch < Batches; batch++)
        {
            lanes.Release();
            lanes.Fill(NetworkState.Zero(Genes).Words);
            foreach (var (i, held) in holds.Index())
                foreach (int gene in held.HeldGenes()) lanes.Hold(73 * i, gene, held.Values[gene]);
            lanes.Settle();
            lanes.ReadStates();
            for (int i = 0; i < holds.Length; i++) ends[i].Add(new NetworkState(Genes, lanes.StateOf(73 * i).ToArray()));
        }

        foreach (var (held, reached) in holds.Zip(ends))
        {
            var graph = new StateGraph(network.Hold(held));
            foreach (var (attractor, chance) in graph.Attractors.Zip(graph.Ends(graph.At(graph.Number(held.Values.ToString())))))
            {
                double share = reached.Count(state => attractor.Contains(graph.Number(state.ToString()))) / (double)Batches;
                Frequencies.AssertNear(chance, share, Batches, held.ToString());
            }
        }
    }

    private static void AssertFollows(BooleanNetwork network, Trajectory cell)
    {
        double[] chances = PlainKernel.FlipChances(network, cell.State.ToString());
        Assert.All(chances.Index(), gene => Assert.Equal(gene.Item, cell.FlipChance(gene.Index), 1e-12));
        Assert.Equal(NetworkState.Create(network.Size, g => chances[g] > 0), new NetworkState(network.Size, [.. cell.Unstable]));
    }
}
