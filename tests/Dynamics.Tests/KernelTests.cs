using PbnStac.Models;

namespace PbnStac.Dynamics.Tests;

public sealed class KernelTests
{
    public static TheoryData<string, int> Cases { get; } =
        [.. new[] { "BN", "PBN", "BN across words", "PBN across words", "wide rules", "no diagram", "unlikely changes" }
            .SelectMany(kind => Enumerable.Range(0, 6).Select(seed => (kind, seed)))];

    [Theory, MemberData(nameof(Cases))]
    public void One_trajectory_has_the_exact_distribution_after_some_steps(string kind, int seed)
    {
        var (network, graph) = Make(kind, seed);
        var cell = new Trajectory(CompiledNetwork.Of(network), new Rng((ulong)seed));
        int start = new Random(seed).Next(graph.Count), steps = network.Size / 2 + 3;
        var state = NetworkState.Parse(graph.Text(start));
        Frequencies.AssertMatch(Repeat(graph.AfterStep, graph.At(start), steps), 10_000, () =>
        {
            cell.Load(state.Words);
            for (int step = 0; step < steps; step++) cell.Step();
            return graph.Number(cell.State.ToString());
        });
    }

    [Theory, MemberData(nameof(Cases))]
    public void One_trajectory_has_the_exact_distribution_after_some_changes(string kind, int seed)
    {
        var (network, graph) = Make(kind, seed);
        var cell = new Trajectory(CompiledNetwork.Of(network), new Rng((ulong)seed));
        int start = new Random(seed).Next(graph.Count), jumps = 1 + seed;
        var state = NetworkState.Parse(graph.Text(start));
        Frequencies.AssertMatch(Repeat(graph.AfterJump, graph.At(start), jumps), 10_000, () =>
        {
            cell.Load(state.Words);
            cell.Run(jumps);
            return graph.Number(cell.State.ToString());
        });
    }

    [Theory, MemberData(nameof(Cases))]
    public void One_trajectory_always_knows_which_genes_can_change(string kind, int seed)
    {
        BooleanNetwork network = Make(kind, seed).Network;
        var cell = new Trajectory(CompiledNetwork.Of(network), new Rng((ulong)seed));
        var random = new Random(seed);
        for (int move = 0; move < 100; move++)
        {
            if (move % 10 == 0) cell.Load(NetworkState.Create(network.Size, _ => random.Next(3) == 0).Words);
            cell.Flip(random.Next(network.Size));
            cell.Run(random.Next(3));
            double[] chances = PlainKernel.FlipChances(network, cell.State.ToString());
            Assert.Equal(NetworkState.Create(network.Size, g => chances[g] > 0), new NetworkState(network.Size, [.. cell.Unstable]));
            Assert.Equal(chances, Enumerable.Range(0, network.Size).Select(cell.FlipChance), (a, b) => Math.Abs(a - b) < 1e-12);
        }
    }

    [Theory, MemberData(nameof(Cases))]
    public void Both_kernels_end_in_each_attractor_with_the_exact_probability(string kind, int seed)
    {
        const int Batches = 600;
        var (network, graph) = Make(kind, seed);
        var compiled = CompiledNetwork.Of(network);
        var (cell, lanes, catalog) = (new Trajectory(compiled, new Rng(1)), new Lanes(compiled, new Rng(2)), new AttractorCatalog(new(compiled)));
        var owners = graph.Attractors.Index().SelectMany(entry => entry.Item.Select(state => (NetworkState.Parse(graph.Text(state)), entry.Index)))
            .ToDictionary();

        // Every lane has a start of its own, since the watched ones must not be disturbed by the others.
        var random = new Random(seed);
        int[] starts = [.. Enumerable.Range(0, Lanes.Count).Select(_ => random.Next(graph.Count))], watched = [0, 63, 64, 130, 255, 256, 400, 511];
        lanes.Fill(NetworkState.Parse(graph.Text(0)).Words);
        foreach (var (lane, start) in starts.Index())
            foreach (int gene in graph.Moving.Where((_, i) => (start >> i & 1) == 1)) Lanes.Flip(lanes.Genes, lane, gene);
        var loaded = lanes.Genes.ToArray();
        var rests = new int[Lanes.Count];
        int[][] counts = Array.ConvertAll(watched, _ => new int[graph.Attractors.Length]);
        for (int batch = 0; batch < Batches; batch++)
        {
            loaded.CopyTo(lanes.Genes);
            lanes.Settle(batch % 2 == 0 ? 1000 : 5);
            lanes.ReadStates();
            catalog.Finish(lanes, rests, cell);
            foreach (var (i, lane) in watched.Index()) counts[i][End(rests[lane])]++;
        }

        foreach (var (i, lane) in watched.Index())
        {
            double[] exact = graph.Ends(graph.At(starts[lane]));
            var state = NetworkState.Parse(graph.Text(starts[lane]));
            Frequencies.AssertMatch(exact, counts[i]);
            Frequencies.AssertMatch(exact, 4000, () =>
            {
                cell.Load(state.Words);
                return End(catalog.Settle(cell));
            });
        }

        int End(int rest) => owners[catalog.RestingStates[rest].Witness];
    }

    [Theory]
    [InlineData(1)]
    [InlineData(63)]
    [InlineData(64)]
    [InlineData(65)]
    [InlineData(200)]
    public void Lanes_give_back_the_states_that_were_put_in(int genes)
    {
        var lanes = new Lanes(CompiledNetwork.Of(Networks.Of(Enumerable.Range(0, genes).Select(g => $"g{g}, g{g}"))), new Rng(1));
        var random = new Random(genes);
        NetworkState[] states = [.. Enumerable.Range(0, Lanes.Count).Select(_ => NetworkState.Create(genes, _ => random.Next(2) == 0))];
        lanes.Fill(NetworkState.Zero(genes).Words);
        foreach (var (lane, state) in states.Index())
            foreach (int gene in state.GenesOn()) Lanes.Flip(lanes.Genes, lane, gene);
        Assert.True(lanes.Settle());
        lanes.ReadStates();
        Assert.Equal(states, Enumerable.Range(0, Lanes.Count).Select(lane => new NetworkState(genes, [.. lanes.StateOf(lane)])));
    }

    [Theory]
    [InlineData("fate-switch.bnet")]
    [InlineData("myeloid.bnet")]
    public void Lanes_that_report_rest_are_all_at_fixed_points(string example)
    {
        BooleanNetwork network = Networks.Example(example);
        var lanes = new Lanes(CompiledNetwork.Of(network), new Rng(1));
        lanes.Randomise(network.Held);
        Assert.True(lanes.Settle(1_000_000));
        lanes.ReadStates();
        Assert.All(Enumerable.Range(0, Lanes.Count), lane =>
            Assert.Equal(0, PlainKernel.FlipChances(network, new NetworkState(network.Size, [.. lanes.StateOf(lane)]).ToString()).Sum()));
    }

    [Theory]
    [InlineData("BN")]
    [InlineData("PBN")]
    public void The_plain_kernel_and_the_exact_solution_agree(string kind)
    {
        var (network, graph) = Make(kind, 3);
        var random = new Random(1);
        Frequencies.AssertMatch(Repeat(graph.AfterStep, graph.At(21), 8), 10_000,
            () => graph.Number(Repeat(state => PlainKernel.Step(network, state, random), graph.Text(21), 8)));
    }

    [Fact]
    public void The_cases_reach_the_forms_that_they_are_named_for()
    {
        Assert.NotNull(CompiledNetwork.Of(Make("wide rules", 0).Network).Tables.WideChildren);
        Assert.Null(RuleDiagram.Build(Make("no diagram", 0).Network.Genes[^1].Rules[0].Function));
    }

    private static T Repeat<T>(Func<T, T> next, T first, int times) => Enumerable.Range(0, times).Aggregate(first, (value, _) => next(value));

    private static (BooleanNetwork Network, StateGraph Graph) Make(string kind, int seed)
    {
        string[] core =
            Networks.Random(100 + seed, 6, probabilistic: kind.StartsWith("PBN", StringComparison.Ordinal) || (kind[0] != 'B' && seed % 2 == 1));
        int[] twenty = [.. Enumerable.Range(0, 20)];
        string[] inputs = [.. twenty.Select(i => $"a{i}, a{i}"), .. twenty.Select(i => $"b{i}, b{i}")];
        string held = new string('1', 6) + new string('0', 34);
        (string[] rules, string space) = kind switch
        {
            "BN" or "PBN" => (core, "******"),
            "wide rules" => (
                [.. inputs, .. core, $"w, (w | g0 & !g1 | {string.Join(" | ", twenty.Select(i => $"b{i}"))}) & (g2 | "
                    + $"w | {string.Join(" | ", twenty.Select(i => $"!a{i % 6} & a{i}"))})"],
                held + "*******"),

            // Naming every a before any b is the order in which this sum of products has a million nodes.
            "no diagram" => (
                [.. inputs, .. core, $"w, {string.Join(" & ", twenty.Select(i => $"a{i}"))} | w & !(g0 & g3) | "
                    + $"{string.Join(" | ", twenty.Select(i => $"a{i} & {(i < 2 ? $"g{i + 1} & !g4" : $"b{i}")}"))}"],
                held + "*******"),
            "unlikely changes" =>
                ([.. Enumerable.Range(0, 3)
                    .SelectMany(g => new[] { $"g{g}, g{g}, 0.99{9 - g}", $"g{g}, g{g} | !g{(g + 1) % 3} & !g{(g + 2) % 3}, 0.00{1 + g}" })], "***"),
            _ => ((string[])[.. Networks.Padding(61 + 64 * (seed % 2)), .. core], new string('0', 61 + 64 * (seed % 2)) + "******"),
        };
        BooleanNetwork network = Networks.Of(rules);
        return (network, new StateGraph(network, space));
    }
}
