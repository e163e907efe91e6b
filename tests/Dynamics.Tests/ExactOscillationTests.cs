using System.Numerics;
using PbnStac.Dynamics.Solving;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;
using static PbnStac.Dynamics.Tests.Finder;

namespace PbnStac.Dynamics.Tests;

/// <summary>Small networks sent the way of large ones, against brute force.</summary>
public sealed class ExactOscillationTests
{
    private static readonly Thresholds OnlyDiagrams = new() { MostStatesEnumerated = 1, MostGenesEnumerated = 0 };
    private static readonly Thresholds NoProofs = OnlyDiagrams with { StepsPerOscillation = 0, StepsWhenSpent = 0 };

    public static TheoryData<int> Seeds { get; } = [.. Enumerable.Range(0, Sweep.Of(150))];

    [Theory, MemberData(nameof(Seeds))]
    public void The_list_is_proved_and_equals_brute_force(int seed)
    {
        BooleanNetwork network = Rich(seed, (seed % 3) switch
        {
            0 => OnlyDiagrams with { MostStatesEnumerated = 6 },
            1 => OnlyDiagrams with { MostCandidates = 0 },
            _ => OnlyDiagrams,
        });
        var graph = new StateGraph(network);
        AttractorList list = Find(network);
        Assert.True(list.IsComplete);
        Assert.Equal(
            Sorted(graph.Attractors.Select(states => $"{graph.PatternOf(states)} {states.Length}: {Joined(states.Select(graph.Text))}")),
            Sorted(list.Attractors.Select(entry => entry.Attractor).Select(found => $"{found.Pattern} {found.Size}: {Joined(found.States)}")));

        var checker = new AttractorChecker(CompiledNetwork.Of(network));
        NetworkState[] all = [.. Enumerable.Range(0, graph.Count).Select(state => NetworkState.Parse(graph.Text(state)))];
        var rng = new Rng(1);
        foreach (Attractor attractor in list.Attractors.Select(entry => entry.Attractor))
        {
            Assert.Equal(attractor.States, all.Where(attractor.Contains).Order(NetworkState.Order));
            Assert.Equal((attractor.Pattern, attractor.States.First()), attractor.Key);
            Assert.Equal(attractor.Key, checker.Follow(attractor.RandomState(rng)).Key);
        }
    }

    [Theory, MemberData(nameof(Seeds))]
    public void The_attractors_within_reach_equal_brute_force(int seed)
    {
        BooleanNetwork network = Rich(100 + seed, OnlyDiagrams);
        var graph = new StateGraph(network);
        var checker = new AttractorChecker(CompiledNetwork.Of(network));
        var rng = new Rng((ulong)seed);
        string[] Reached(IEnumerable<int> starts)
        {
            HashSet<int> ahead = graph.Reachable(starts, _ => false);
            return Sorted(graph.Attractors.Where(states => ahead.Contains(states[0])).Select(states => Sorted(states.Select(graph.Text))[0]));
        }

        int start = rng.Below(graph.Count);
        var fromState = Reachability.AttractorsFrom(checker, NetworkState.Parse(graph.Text(start)), new Budget(long.MaxValue), int.MaxValue - 1);
        Assert.Equal(Reached([start]), Sorted(fromState!.Select(attractor => attractor.Witness)));

        int[] source = rng.Pick(graph.Attractors);
        Attractor found = checker.Follow(NetworkState.Parse(graph.Text(source[0])));
        int[] flips = rng.Sample([.. Enumerable.Range(0, network.Size)], 2);
        var fromFlips = Reachability.AttractorsFrom(checker, found, flips, new Budget(long.MaxValue), int.MaxValue - 1);
        Assert.Equal(Reached(source.Select(state => state ^ (1 << flips[0]) ^ (1 << flips[1]))), Sorted(fromFlips!.Select(each => each.Witness)));

        var space = new StateSpace(checker.Network, Pattern.Any(network.Size), new Budget(long.MaxValue));
        StateDiagram near = space.Freeze(space.FlipAny(space.Of(found), [0, 1, 2, 3], most: 2));
        bool IsNear(int state) => source.Any(own => (own ^ state) < 16 && int.PopCount(own ^ state) <= 2);
        Assert.All(Enumerable.Range(0, graph.Count), state => Assert.Equal(IsNear(state), near.Contains([(ulong)state])));
    }

    [Theory, MemberData(nameof(Seeds))]
    public void Past_the_budget_nothing_false_is_claimed(int seed)
    {
        BooleanNetwork network = Rich(200 + seed, NoProofs);
        var graph = new StateGraph(network);
        AttractorList list = Find(network);
        Assert.Equal(list.IsComplete, list.IsComplete && list.Attractors.Length == graph.Attractors.Length);
        foreach (Attractor attractor in list.Attractors.Select(entry => entry.Attractor))
        {
            int[][] inside = [.. graph.Attractors.Where(states => states.All(state => attractor.Contains(NetworkState.Parse(graph.Text(state)))))];
            Assert.NotEmpty(inside);
            if (attractor.IsProved) Assert.Equal(Assert.Single(inside).Length, attractor.Size);
        }
    }

    [Fact]
    public void A_huge_oscillation_has_its_exact_size_and_its_hidden_steady_gene()
    {
        string[] core = ["a, !a & !b", "b, !a & !b", "steady, !(a & b)"];
        AttractorList list = Find(Networks.Of([.. core, .. Enumerable.Range(0, 80).Select(i => $"x{i}, {(i == 0 ? "a" : $"x{i - 1}")}")]));
        Attractor only = Assert.Single(list.Attractors).Attractor;
        Assert.True(list.IsComplete);
        Assert.Equal(("**1" + new string('*', 80), 3 * BigInteger.Pow(2, 80), null), (only.Pattern.ToString(), only.StateCount, only.Size));
    }

    [Fact]
    public void States_are_drawn_uniformly_and_listed_in_order()
    {
        const int Draws = 6000;
        string[] rules = ["a, !a & !b", "b, !a & !b", .. Enumerable.Range(0, 11).Select(i => $"x{i}, a")];
        Attractor only = Assert.Single(Find(Networks.Of(rules)).Attractors).Attractor;
        var rng = new Rng(1);
        var drawn = Enumerable.Range(0, Draws).CountBy(_ => only.RandomState(rng).ToString()[..3]).ToDictionary();
        Assert.Equal(["000", "001", "010", "011", "100", "101"], Sorted(drawn.Keys));
        Assert.All(drawn, entry => Frequencies.AssertNear(1.0 / 6, entry.Value / (double)Draws, Draws, entry.Key));
        Assert.Equal(Enumerable.Range(0, 3 << 11).Select(i => i.ToString("B13", null)), only.States.Select(state => state.ToString()));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_counter_that_ends_in_a_fixed_point_is_not_listed_or_is_marked(bool hasBudget)
    {
        // A ripple counter takes 2^24 ticks to set its highest bits, which stop it for good.
        IEnumerable<string> stages = Enumerable.Range(1, 24).SelectMany(i =>
            new[] { $"m{i}, !T & (!s{i - 1} & m{i} | s{i - 1} & !s{i})", $"s{i}, !T & (s{i - 1} & s{i} | !s{i - 1} & m{i})" });
        BooleanNetwork network = Networks.Of(["s0, !s0 & !T", .. stages, "T, T | s21 & s22 & s23 & s24"]);
        if (!hasBudget) CompiledNetwork.Of(network).Thresholds = NoProofs;
        Attractor reached = new AttractorChecker(CompiledNetwork.Of(network)).Follow(NetworkState.Zero(network.Size));
        Assert.Equal((hasBudget, !hasBudget), (reached.IsFixedPoint, reached.MayBeTransient));
        if (hasBudget) Assert.True(Find(network) is { IsComplete: true, Attractors.Length: 1 });
    }

    [Fact]
    public void The_incremental_solver_finds_every_solution_of_random_formulas()
    {
        const int Variables = 10;
        var rng = new Rng(1);
        for (int formula = 0; formula < 200; formula++)
        {
            int Literal() => (1 + rng.Below(Variables)) ^ -rng.Below(2);
            int[][] clauses = [.. Enumerable.Range(0, 25 + formula % 25).Select(_ => new[] { Literal(), Literal(), Literal() })];
            var solver = new IncrementalSolver();
            int[] variables = [.. Enumerable.Range(0, Variables).Select(_ => solver.NewVariable())];
            Array.ForEach(clauses, solver.Add);
            var solutions = new List<int>();
            while (solver.Solve(int.MaxValue) == true)
            {
                solutions.Add(variables.Sum(variable => solver.ValueOf(variable) == true ? 1 << (variable - 1) : 0));
                solver.Add([.. variables.Select(variable => solver.ValueOf(variable) == true ? ~variable : variable)]);
            }
            static bool Holds(int values, int literal) => literal < 0 ? !Holds(values, ~literal) : (values >> (literal - 1) & 1) == 1;
            Assert.Equal(
                Enumerable.Range(0, 1 << Variables).Where(values => clauses.All(clause => clause.Any(literal => Holds(values, literal)))),
                solutions.Order());
        }
    }

    private static BooleanNetwork Rich(int seed, Thresholds thresholds)
    {
        int genes = 6 + seed % 4;
        bool probabilistic = seed % 5 < 2;
        string[] rules = seed % 7 == 0 ? Networks.Random(seed, genes, probabilistic) : Oscillators.Random(seed, genes, probabilistic);
        BooleanNetwork network = Networks.Of(rules);
        CompiledNetwork.Of(network).Thresholds = thresholds;
        return network;
    }
}
