using System.Diagnostics;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Learner;
using PbnStac.Learner.Networks;
using PbnStac.Learner.Sampled;
using PbnStac.Storage;
using PbnStac.Storage.Formats;
using PbnStac.Tests.Reference;
using TorchSharp;

namespace PbnStac.Product.Tests.Training;

// Constant garbage collection would bring every other test in the process to a crawl.
[Collection(nameof(LearnerTests)), CollectionDefinition(nameof(LearnerTests), DisableParallelization = true)]
public sealed class LearnerTests
{
    private static readonly Problem Problem = LocalRun.AllPairs(Networks.Example("myeloid.bnet"));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_learner_and_the_actors_give_the_same_weights_under_constant_garbage_collection(bool asInPaper)
    {
        TrainingSettings settings = LocalRun.Small(asInPaper ? Preset.Paper : Preset.Default) with { UpdatesPerTargetCopy = 10 };
        var examples = InProcessSearch.Run(Problem, new SearchSettings(), seed: 1, threads: 1, LocalRun.Stop).Strategy();
        float[] Train()
        {
            using var trainer = new Trainer(Problem, settings, earlier: null);
            Experience rows = EpisodeTests.Play(Problem, settings, 10 * Trainer.ReplayedPerUpdate(settings), epsilon: 0.5);
            for (int round = 0; round < 15; round++) trainer.Train(rows, new Examples(examples), settings.LearningRate, LocalRun.Stop);
            Assert.Equal(150, trainer.Updates);
            return trainer.Weights();
        }

        float[] calm = Train(), stressed;
        using var done = new CancellationTokenSource();
        var collector = new Thread(() =>
        {
            while (!done.IsCancellationRequested)
            {
                // The learner is left a fixed share of the time, however slow other tests' leftovers have made a collection.
                long start = Stopwatch.GetTimestamp();
                GC.Collect(0);
                long end = Stopwatch.GetTimestamp();
                GC.WaitForPendingFinalizers();
                while (Stopwatch.GetTimestamp() < end + (end - start) / 8) Thread.SpinWait(1);
            }
        });
        int before = GC.CollectionCount(0);
        collector.Start();
        try
        {
            stressed = Train();
        }
        finally
        {
            done.Cancel();
            collector.Join();
        }
        Assert.True(GC.CollectionCount(0) > before);
        Assert.All(calm, weight => Assert.True(float.IsFinite(weight)));
        Assert.Equal(calm, stressed);
    }

    // The stress above meets a stray scalar only by luck. Each one is left to its finalizer, so they can also be counted.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Acting_and_learning_leave_no_scalar_or_tensor_to_a_finalizer(bool asInPaper)
    {
        TrainingSettings settings = LocalRun.Small(asInPaper ? Preset.Paper : Preset.Default) with { UpdatesPerTargetCopy = 1 };
        var examples = new Examples(InProcessSearch.Run(Problem, new SearchSettings(), seed: 1, threads: 1, LocalRun.Stop).Strategy());
        using var log = new FinalizerLog();
        using (Torch.Scope()) _ = torch.ones(1) + torch.ones(1);
        Assert.Contains(typeof(Scalar), log.Take());

        using (var trainer = new Trainer(Problem, settings, earlier: null))
        {
            Experience rows = EpisodeTests.Play(Problem, settings, 5 * Trainer.ReplayedPerUpdate(settings), epsilon: 0.5);
            trainer.Train(rows, examples, settings.LearningRate, LocalRun.Stop);
            trainer.Save(new ExplorationState());
        }
        Assert.DoesNotContain(log.Take(), type => type == typeof(Scalar) || type == typeof(torch.Tensor));
    }

    [Fact]
    public void Learning_from_sampled_pairs_leaves_no_scalar_or_tensor_to_a_finalizer()
    {
        using var log = new FinalizerLog();
        log.Take();
        using (var trainer = new PolicyTrainer(Problem, PolicyTests.Settings, earlier: null))
        {
            Experience rows = Teacher.Teach(PolicyTests.NetworkOf(Problem, trainer), 3 * PolicyTests.Settings.BatchSize, seed: 1, LocalRun.Stop);
            Assert.NotNull(trainer.Train(rows, examples: null, PolicyTests.Settings.LearningRate, LocalRun.Stop));
            trainer.Save(new ExplorationState());
        }
        Assert.DoesNotContain(log.Take(), type => type == typeof(Scalar) || type == typeof(torch.Tensor));
    }

    [Fact]
    public void The_bilinear_layer_gives_the_outputs_and_gradients_of_the_whole_product()
    {
        // The second gene is a copy of the first, and the fourth the opposite of the third.
        const int Rows = 9, Genes = 5, Outputs = 3;
        using var scope = Torch.Scope();
        var random = new Random(1);
        float[] Row(int a, int b, int c) => [a, a, b, -b, c];
        float[] States() => [.. Enumerable.Range(0, Rows).SelectMany(_ => Row(random.Next(-1, 2), random.Next(-1, 2), random.Next(-1, 2)))];
        float[] left = States(), right = States(), weights = [.. Enumerable.Range(0, Outputs * Genes * Genes).Select(_ => random.NextSingle())];
        torch.Tensor weight = torch.tensor(weights, [Outputs, Genes * Genes]).detach().requires_grad_(true);
        torch.Tensor output = BilinearLayer.Apply(torch.tensor(left, [Rows, Genes]), torch.tensor(right, [Rows, Genes]), weight, torch.ones(Outputs));
        output.sum().backward();

        double Product(int row, int pair) => left[row * Genes + pair / Genes] * right[row * Genes + pair % Genes];
        double Output(int row, int unit) =>
            1 + Enumerable.Range(0, Genes * Genes).Sum(pair => weights[unit * Genes * Genes + pair] * Product(row, pair));
        Assert.All(Torch.ToFloats([output]).Index(), got => Assert.Equal(Output(got.Index / Outputs, got.Index % Outputs), got.Item, 1e-4));
        Assert.All(Torch.ToFloats([weight.grad!]).Index(),
            got => Assert.Equal(Enumerable.Range(0, Rows).Sum(row => Product(row, got.Index % (Genes * Genes))), got.Item, 1e-4));
    }

    [Fact]
    public void A_learner_that_is_stored_and_restored_goes_on_exactly_as_it_would_have()
    {
        TrainingSettings settings = LocalRun.Small() with { UpdatesPerTargetCopy = 15 };
        Experience rows = EpisodeTests.Play(Problem, settings, 20 * Trainer.ReplayedPerUpdate(settings), epsilon: 1);
        using var original = new Trainer(Problem, settings, earlier: null);
        original.Train(rows, examples: null, settings.LearningRate, LocalRun.Stop);
        TrainerState stored = JsonFormat.Current.Read<TrainerState>(JsonFormat.Current.Write(original.Save(new ExplorationState())));
        using var restored = new Trainer(Problem, settings, stored);
        foreach (Trainer trainer in new[] { original, restored }) trainer.Train(rows, examples: null, settings.LearningRate, LocalRun.Stop);
        Assert.NotEqual(stored.Weights, original.Weights());
        Assert.Equal(original.Weights(), restored.Weights());
    }
}
