using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Learner;
using PbnStac.Learner.Runs;
using PbnStac.Tests.Reference;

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
        var examples = LocalSearch.Run(Problem, new SearchSettings(), seed: 1, threads: 1, LocalRun.Stop).Strategy();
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
            for (; !done.IsCancellationRequested; Thread.SpinWait(200)) GC.Collect(0);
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

    [Fact]
    public void A_learner_that_is_stored_and_restored_goes_on_exactly_as_it_would_have()
    {
        TrainingSettings settings = LocalRun.Small() with { UpdatesPerTargetCopy = 15 };
        Experience rows = EpisodeTests.Play(Problem, settings, 20 * Trainer.ReplayedPerUpdate(settings), epsilon: 1);
        using var original = new Trainer(Problem, settings, earlier: null);
        original.Train(rows, examples: null, settings.LearningRate, LocalRun.Stop);
        TrainerState stored = Wire.Read<TrainerState>(Wire.Write(original.Save(new ExplorationSchedule())));
        using var restored = new Trainer(Problem, settings, stored);
        foreach (Trainer trainer in new[] { original, restored }) trainer.Train(rows, examples: null, settings.LearningRate, LocalRun.Stop);
        Assert.NotEqual(stored.Weights, original.Weights());
        Assert.Equal(original.Weights(), restored.Weights());
    }
}
