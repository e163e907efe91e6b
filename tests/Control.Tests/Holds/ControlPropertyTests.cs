using PbnStac.Control.Holds;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Tests.Holds;

/// <summary>Lists of sets and their chances on random networks, against brute force.</summary>
public sealed class ControlPropertyTests
{
    private static readonly Thresholds OnlyDiagrams = new() { MostCandidatesPerHeldSet = 0 };
    private static readonly Thresholds NoProofs = OnlyDiagrams with { StepsPerHeldSet = -1, StepsWhenSpent = -1 };

    // In the last, only the upper levels of a gene regulate the marker.
    public static TheoryData<int> Seeds { get; } = [.. Enumerable.Range(0, Sweep.Of(450)), 5660];

    [Theory, MemberData(nameof(Seeds))]
    public void The_list_is_proved_and_equals_brute_force(int seed)
    {
        var (question, options, expected) = Puzzle(seed, seed % 7 < 2 ? OnlyDiagrams : new Thresholds());
        ControlList list = new ControlSearch(question, options) { WantsNearest = false }.Run(TestContext.Current.CancellationToken);
        Assert.Equal(expected, list.Sets.Select(set => set.ToString()).Order(StringComparer.Ordinal));
        Assert.True(list.IsComplete && list.Sets.All(set => set.IsGuaranteed));
        Assert.Equal(list.Sets.OrderBy(set => set.Holds.Length), list.Sets);
    }

    [Fact]
    public void Past_the_budget_nothing_false_is_called_proved()
    {
        int estimated = 0;
        for (int seed = 0; seed < 40; seed++)
        {
            var (question, options, expected) = Puzzle(seed, NoProofs);
            ControlList list = new ControlSearch(question, options) { WantsNearest = false }.Run(TestContext.Current.CancellationToken);
            if (list.IsComplete) Assert.Equal(expected, list.Sets.Select(set => set.ToString()).Order(StringComparer.Ordinal));
            var judge = new GuaranteeChecker(Puzzle(seed, new Thresholds()).Question, stop: TestContext.Current.CancellationToken);
            Assert.All(list.Sets.Where(set => set.IsGuaranteed), set => Assert.Equal(Guarantee.Proved, judge.Check(set.Held).Guarantee));
            Assert.All(list.Sets.Where(set => !set.IsGuaranteed), set => Assert.True(set.Success.Low < 1 && !list.IsComplete));
            estimated += list.Sets.Count(set => !set.IsGuaranteed);
        }
        Assert.NotEqual(0, estimated);
    }

    [Fact]
    public void Chances_match_the_exact_ones()
    {
        const int Genes = 6, Runs = 1000;
        int uncertain = 0;
        for (int seed = 0; seed < 90; seed++)
        {
            BooleanNetwork network = Networks.Of(seed % 2 == 0 ? Oscillators.Random(seed, Genes, true) : Networks.Random(seed, Genes, true));
            var rng = new Rng((ulong)seed);
            var kind = (PerturbationKind)(seed % 3);
            Pattern target = RandomValues(rng, Genes, 1), holds = RandomValues(rng, Genes, 1);
            var graph = new StateGraph(network);
            double[] cells = new double[graph.Count];
            for (int state = 0; state < graph.Count; state++)
                cells[graph.Number(NetworkState.Parse(graph.Text(state)).With(holds).ToString())] += 1.0 / graph.Count;

            var held = new StateGraph(network.Hold(holds));
            if (kind == PerturbationKind.Temporary)
            {
                double[][] settled =
                    [.. held.Attractors.Zip(held.Ends(cells), (states, share) => held.Stationary(states).Select(p => p * share).ToArray())];
                cells = [.. Enumerable.Range(0, graph.Count).Select(state => settled.Sum(shares => shares[state]))];
            }
            StateGraph last = kind == PerturbationKind.Permanent ? held : graph;
            double exact = last.Attractors.Zip(last.Ends(cells))
                .Where(end => target.Contains(Pattern.Parse(last.PatternOf(end.First)))).Sum(end => end.Second);

            var simulator = new HoldSimulator(new HoldQuestion(network, [new CellSource(network.Held)], target, kind), rng, CancellationToken.None);
            Frequencies.AssertNear(Math.Min(1, exact), simulator.ChanceOf(holds, Runs).Estimate, Runs, $"seed {seed}");
            uncertain += exact is > 0.02 and < 0.98 ? 1 : 0;
        }
        Assert.InRange(uncertain, 10, 90);
    }

    private static Pattern RandomValues(Rng rng, int genes, int count) =>
        rng.Sample([.. Enumerable.Range(0, genes)], count).Aggregate(Pattern.Any(genes), (pattern, gene) => pattern.With(gene, rng.Below(2) == 0));

    private static (HoldQuestion Question, ControlOptions Options, List<string> Expected) Puzzle(int seed, Thresholds thresholds)
    {
        var rng = new Rng((ulong)seed);
        int genes = seed % 30 == 29 ? 12 : 4 + rng.Below(5);
        BooleanNetwork network = rng.Below(5) switch
        {
            0 when genes < 12 => LevelNetwork.Random(seed, 3).Load(),
            1 or 2 => Networks.Of(Networks.Random(seed, genes, probabilistic: rng.Below(2) == 0)),
            _ => Networks.Of(Oscillators.Random(seed, genes, probabilistic: rng.Below(2) == 0)),
        };
        CompiledNetwork.Of(network).Thresholds = thresholds;
        var graph = new HeldGraph(network);
        List<int[]> attractors = graph.Attractors();

        // Markers from an attractor's state, so that most questions have answers.
        NetworkState wanted = NetworkState.Parse(graph.Text(rng.Pick(rng.Pick(attractors))));
        var target = new Pattern(wanted, RandomValues(rng, network.Size, 1 + rng.Below(3)).Free);
        var (sources, starts) = Sources(rng, network, graph, attractors);
        var kind = (PerturbationKind)(seed % 3);
        var limits = new Limits
        {
            MaxFlips = genes == 12 ? 2 : 3,
            Forbidden = [.. target.HeldGenes().Where(_ => rng.Below(3) > 0).Select(gene => new GeneId(network.ComponentOf(gene).First))],
            OnlyValues = rng.Below(4) == 0 ? Pattern.Of(NetworkState.Zero(network.Size)) : null,
        };
        List<string> expected = graph.MinimalSets(starts, target, kind.ToString().ToLowerInvariant(), limits.MaxFlips,
            (gene, level) => !limits.Forbidden.Contains(new GeneId(gene.First)) && (limits.OnlyValues is null || level == 0));
        return (new HoldQuestion(network, sources, target, kind), new ControlOptions { Limits = limits, TimeLimit = null }, expected);
    }

    private static (CellSource[], int[] Starts) Sources(Rng rng, BooleanNetwork network, HeldGraph graph, List<int[]> attractors)
    {
        if (rng.Below(3) == 0)
        {
            int[][] chosen = rng.Sample(attractors, 1 + rng.Below(2));
            var checker = new Dynamics.Attractors.AttractorChecker(CompiledNetwork.Of(network));
            return ([.. chosen.Select(states => CellSource.Of(checker.Follow(NetworkState.Parse(graph.Text(states[0])))))],
                [.. chosen.SelectMany(states => states)]);
        }
        NetworkState state = rng.StartIn(network.Held, network);
        int fixedGenes = rng.Pick([0, 0, 2, network.Size]);
        Pattern space = network.Tighten(new Pattern(state, RandomValues(rng, network.Size, fixedGenes).Free))!;
        IEnumerable<NetworkState> all = Enumerable.Range(0, 1 << network.Size).Select(number => NetworkState.Parse(graph.Text(number)));
        return ([new CellSource(space)], [.. all.Where(each => space.Contains(each) && !network.HasGap(each)).Select(HeldGraph.Number)]);
    }
}
