using PbnStac.Control;
using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Simulation;
using PbnStac.Learner;
using PbnStac.Learner.Networks;
using PbnStac.Learner.Sampled;
using PbnStac.Models;
using PbnStac.Storage;
using PbnStac.Storage.Formats;
using PbnStac.Tests.Reference;
using TorchSharp;
using static PbnStac.Product.Tests.Training.LocalRun;

namespace PbnStac.Product.Tests.Training;

/// <summary>The parts of training on sampled pairs, without grains.</summary>
public sealed class PolicyTests
{
    internal static readonly TrainingSettings Settings = TrainingSettings.Sampled with { Hidden = 36, BatchSize = 64, Device = DeviceChoice.Cpu };

    /// <summary>Each latch is closed by its key and then stays closed, so each has three fixed points.</summary>
    internal static string[] Latches(int count) =>
        [.. Enumerable.Range(0, count).SelectMany(i => new[] { $"key{i}, key{i}", $"latch{i}, latch{i} | key{i}" })];

    /// <summary>Latches that can be closed only by turning their key on and off again, which the relaxed plan does not see.</summary>
    internal static Problem LockedLatches(int count) => Unlisted(Networks.Of(Latches(count)), new Limits
    {
        MaxFlips = 2,
        OnlyValues = Pattern.Parse(string.Concat(Enumerable.Repeat("*0", count))),
    });

    internal static Problem Unlisted(BooleanNetwork network, Limits limits) =>
        new ProblemBuilder(network, limits, new AttractorOptions(), Stop).Unlisted();

    internal static PolicyNetwork NetworkOf(Problem problem, ITrainer trainer) => new(CoreProblem.Of(problem), Settings.Hidden, trainer.Weights());

    [Theory]
    [InlineData(PerturbationKind.Instant)]
    [InlineData(PerturbationKind.Temporary)]
    public void The_network_gives_the_same_outputs_with_libtorch_and_without(PerturbationKind kind)
    {
        Problem core = CoreProblem.Of(Unlisted(Networks.Of(Latches(5)), new Limits { Perturbation = kind }));
        var shape = PolicyShape.Of(core, Settings.Hidden);
        using var scope = Torch.Scope();
        using var model = new PolicyModel(shape, torch.CPU, seed: 1);
        var random = new Random(1);
        float[] Noise(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextSingle() - 0.5f)];
        float[] weights = Noise(Torch.ToFloats(model.Parameters).Length), input = Noise(shape.Inputs);
        Torch.Fill(model.Parameters, weights);
        var network = new PolicyNetwork(core, Settings.Hidden, weights);

        long[] chosen = [7, 2, shape.None];
        torch.Tensor inputs = torch.tensor(input, [1, shape.Inputs]), contexts = model.Context(inputs);
        float[][] logits = [.. Torch.ToFloats([model.Logits(inputs, contexts, torch.tensor(chosen, [1, 3]))]).Chunk(shape.Choices)];
        float[] context = network.Context(input);
        Assert.Equal(model.Correction(contexts).item<float>(), network.Correction(context), 1e-3);
        for (int branch = 0; branch < chosen.Length; branch++)
        {
            foreach (var (choice, logit) in network.Logits(input, context).Index())
            {
                if (chosen.Take(branch).Contains(choice)) Assert.True(logits[branch][choice] < -1e8);
                else Assert.Equal(logits[branch][choice], logit, 1e-3);
            }
            context = network.WithChoice(context, (int)chosen[branch]);
        }
    }

    [Fact]
    public void The_genes_that_a_stored_network_sees_do_not_change()
    {
        BooleanNetwork network = Networks.Of("report, latch", "key, key", "relay, key", "latch, latch | relay", "echo, report", "loose, loose");
        Assert.Equal(["key", "relay", "latch", "loose"], CoreProblem.Of(Unlisted(network, new Limits())).Network.Genes.Select(gene => gene.Name));
    }

    [Fact]
    public void No_example_is_of_a_pair_that_is_validated_or_tested_on()
    {
        // The 27 attractors make 702 pairs, so the examples meet most of them.
        Problem problem = Unlisted(Networks.Of(Latches(3)), new Limits { MaxFlips = 1 });
        using var trainer = new PolicyTrainer(problem, Settings, earlier: null);
        PolicyNetwork network = NetworkOf(problem, trainer);
        Experience rows = Teacher.Teach(network, 3000, seed: 1, Stop);
        HashSet<(ulong, ulong)> taught =
            [.. Enumerable.Range(0, rows.Count).Select(row => (rows.PatternAt(row, Experience.State)[0], rows.PatternAt(row, Experience.Goal)[0]))];
        (ulong, ulong)[] HeldOut(PairUse use) =>
            [.. new PairSampler(network.Core, seed: 2).HeldOut(use, 200).Select(pair => (pair.Source.Words[0], pair.Goal.Pattern.Values.Words[0]))];

        Assert.InRange(taught.Count, 400, 702);
        Assert.InRange(HeldOut(PairUse.Test).Length, 10, 40);
        Assert.InRange(HeldOut(PairUse.Validation).Length, 10, 40);
        Assert.Empty(HeldOut(PairUse.Test).Intersect(taught.Concat(HeldOut(PairUse.Validation))));
        Assert.Empty(HeldOut(PairUse.Validation).Intersect(taught));
    }

    [Fact]
    public void The_network_learns_a_detour_that_the_relaxed_plan_lacks_and_takes_it_on_new_pairs()
    {
        Problem problem = LockedLatches(6);
        using var trainer = new PolicyTrainer(problem, Settings, earlier: null);
        Pair[] pairs = HeldOutEvaluation.PairsFor(NetworkOf(problem, trainer), seed: 1, Stop)[..100];
        double Failures() =>
            HeldOutEvaluation.Of(NetworkOf(problem, trainer), pairs, searches: false, runs: 1, seed: 1, threads: 1, Stop).All.FailureRate();

        double untrained = Failures();
        var replay = new ReplayBuffer(problem.Network.Size, problem.Limits.MaxFlips, capacity: 10_000, sets: problem.Limits.MaxFlips);
        for (ulong round = 0; round < 6; round++)
        {
            replay.Add(Teacher.Teach(NetworkOf(problem, trainer), 300, round, Stop));
            trainer.Train(replay.Sample(100 * Settings.BatchSize, warmUp: 1, round), examples: null, learningRate: 0.01, Stop);
        }
        Assert.InRange(untrained, 0.25, 1);
        Assert.InRange(Failures(), 0, 0.05);
    }

    [Fact]
    public void Between_fixed_points_the_teacher_stops_in_no_oscillation_that_it_can_avoid()
    {
        // The clock runs while a is on and b is off, so b has to be switched on before a.
        Problem problem = Unlisted(Networks.Of("a, a", "b, b", "clock, a & !b & !clock", "memory, memory & !clock"), new Limits { MaxFlips = 1 });
        using var trainer = new PolicyTrainer(problem, Settings, earlier: null);
        var target = NetworkState.Parse("1100");
        var pair = new Pair(NetworkState.Parse("0000"), new Goal(Pattern.Of(target), target));
        Assert.All(Enumerable.Range(0, 8), seed =>
        {
            var solver = new PairSolver(NetworkOf(problem, trainer), pair, (ulong)seed, Stop);
            Assert.Equal([0, 1], solver.Search(solver.Mdp.Catalog.Locate(pair.Source)).SelectMany(step => step.Flips.Genes));
        });
    }

    [Fact]
    public void A_gene_is_a_substitute_only_if_it_does_no_harm()
    {
        // Key c would close the latch, which has to stay open, while the guard is on.
        string[] rules = ["a, a", "b, b", "c, c", "guard, guard", "latch, latch | c & guard"];
        Problem problem = Unlisted(Networks.Of(rules), new Limits { MaxFlips = 1 });
        using var trainer = new PolicyTrainer(problem, Settings, earlier: null);
        var target = NetworkState.Parse("11100");
        var pair = new Pair(NetworkState.Parse("00010"), new Goal(Pattern.Of(target), target));
        var solver = new PairSolver(NetworkOf(problem, trainer), pair, seed: 1, Stop);
        NetworkState due = solver.Network.HintsFor(pair.Source).Due;
        NetworkState[] substitutes = solver.Neighbourhood.SubstitutesIn(solver.Mdp.Catalog.Locate(pair.Source), Intervention.Of(0), due);
        Assert.Equal("01010", Assert.Single(substitutes).ToString());
    }

    [Theory]
    [InlineData("0000", "1111", "1100")]
    [InlineData("1000", "0111", "0111")]
    public void A_loop_is_due_only_once_it_fits_into_a_step_with_the_inputs(string source, string planned, string due)
    {
        Problem problem = Unlisted(Networks.Of("a, a", "b, b", "left, right", "right, left"), new Limits { MaxFlips = 3 });
        using var trainer = new PolicyTrainer(problem, Settings, earlier: null);
        var target = NetworkState.Parse("1111");
        var pair = new Pair(NetworkState.Parse(source), new Goal(Pattern.Of(target), target));
        Hints hints = new PairSolver(NetworkOf(problem, trainer), pair, seed: 1, Stop).Network.HintsFor(pair.Source);
        Assert.Equal((planned, due), (hints.Planned.ToString(), hints.Due.ToString()));
    }

    [Fact]
    public void Labels_share_each_switch_with_its_substitutes_until_it_is_chosen()
    {
        const int Genes = 4, Branches = 3;
        var example = Experience.Empty(Genes, Branches, rows: 1, sets: Branches);
        NetworkState.Parse("0010").Words.CopyTo(example.SetAt(0, 0));
        var labels = new float[Branches * (Genes + 1)];
        HashSet<int> firsts = [];
        for (ulong seed = 0; seed < 16; seed++)
        {
            example.PutAction(0, [0, 1], none: Genes);
            SoftLabels.Write(example, 0, new Rng(seed), labels);
            float[] second = example.Choices[0] == 0 ? [0, 1, 0, 0, 0] : [0.5f, 0, 0.5f, 0, 0];
            Assert.Equal([0.25f, 0.5f, 0.25f, 0, 0, .. second, 0, 0, 0, 0, 1], labels);
            firsts.Add(example.Choices[0]);
        }
        Assert.Equal([0, 1], firsts.Order());
    }

    [Fact]
    public void Later_weights_are_kept_unless_they_are_clearly_worse_than_the_best()
    {
        float KeptAfter(params double[] losses) => losses.Index()
            .Aggregate(new StoppingState(), (state, next) => state.After([next.Index], next.Item, refined: null, Settings)).BestWeights![0];
        Assert.Equal([1, 1, 0], [KeptAfter(10, 10.2), KeptAfter(10, 10.2, 10.4), KeptAfter(10, 11)]);
    }

    [Fact]
    public void A_trainer_that_is_stored_and_restored_goes_on_exactly_as_it_would_have()
    {
        Problem problem = Unlisted(Networks.Of(Latches(4)), new Limits());
        using var original = new PolicyTrainer(problem, Settings, earlier: null);
        Experience rows = Teacher.Teach(NetworkOf(problem, original), 10 * Settings.BatchSize, seed: 1, Stop);
        original.Train(rows, examples: null, Settings.LearningRate, Stop);
        TrainerState stored = JsonFormat.Current.Read<TrainerState>(JsonFormat.Current.Write(original.Save(new ExplorationState())));
        using var restored = new PolicyTrainer(problem, Settings, stored);
        foreach (PolicyTrainer trainer in new[] { original, restored }) trainer.Train(rows, examples: null, Settings.LearningRate, Stop);
        Assert.NotEqual(stored.Weights, original.Weights());
        Assert.Equal(original.Weights(), restored.Weights());
    }
}
