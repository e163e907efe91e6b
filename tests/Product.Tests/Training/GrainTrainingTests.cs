using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Models;
using PbnStac.Storage;
using PbnStac.Storage.Formats;
using PbnStac.Tests.Reference;
using static PbnStac.Product.Tests.Training.LocalRun;

namespace PbnStac.Product.Tests.Training;

public sealed class GrainTrainingTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_attractor_first_met_in_training_is_registered_once_raises_epsilon_and_becomes_a_target(bool asInPaper)
    {
        Problem whole = AllPairs(Networks.Example("myeloid.bnet")), partial = whole with { Attractors = whole.Attractors[..^1], IsComplete = false };
        NetworkState missing = whole.Attractors[^1].Witness;
        TrainingSettings settings = Small(asInPaper ? Preset.Paper : Preset.Default) with { Simulators = 3, MaxUpdates = asInPaper ? 300 : 5000 };

        // The run goes on from a point where step I has missed the attractor, and epsilon has fallen.
        Checkpoint start = (await TrainAsync(partial, settings with { MaxUpdates = 0, Searches = false, Pasip = new() { Starts = 0 } })).Checkpoint;
        start = start with
        {
            Registry = [.. partial.Attractors.Select(known => known.Witness)],
            Trainer = start.Trainer with { Exploration = new ExplorationState(Epsilon: 0.1) },
        };
        RunData run = await TrainAsync(partial, settings, start);

        Assert.Equal([.. start.Registry, missing], run.Checkpoint.Registry);
        Assert.Equal(1, run.Checkpoint.Trainer.Exploration.Boosts);
        Assert.Equal(0.3, run.Checkpoint.History.First(point => point.Boosts == 1).Epsilon);
        Assert.True(run.Checkpoint.History[^1].Epsilon < 0.3);
        Assert.Equal(("A6", missing), (run.Result!.Attractors[^1].Id, run.Result.Attractors[^1].Witness));
        Assert.Equal((30, 0), (run.Result.Refined.Pairs, run.Result.Refined.All.FailureRate()));
        if (!asInPaper) Assert.InRange(run.Result.Network.All.FailureRate(), 0, 0.005);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_papers_method_learns_from_either_reward_alone(bool shifted)
    {
        // Inputs change only by being flipped, so one flip at a time needs 12 / 7 steps on average, and guessing needs about 8.
        // A bilinear layer cannot tell a pair from the one with every gene inverted, so one gene is always on.
        Problem problem = AllPairs(Networks.Of("a, a", "b, b", "c, c", "x, !a", "y, !b", "z, 1"),
            new Limits { MaxFlips = 1, Forbidden = [new(3), new(4), new(5)] });
        RunData run = await TrainAsync(problem, Small(Preset.Paper) with
        {
            Reward = shifted ? Reward.Shifted : Reward.Mixed,
            Searches = false,
            Hidden = 256,
            UpdatesPerRound = 100,
            LearningRate = 1e-3,
            Discount = 0.5,
            UpdatesPerTargetCopy = 100,
            TransitionsPerUpdate = 16,
            MaxUpdates = 1500,
            UpdatesPerEvaluation = 500,
        });
        Assert.Equal(8, run.Checkpoint.Registry.Length);
        Assert.InRange(run.Result!.Network.All.FailureRate(), 0, 0.1);
        Assert.InRange(run.Result.Network.All.MeanLength()!.Value, 1.5, 2.1);
    }

    [Fact]
    public async Task A_seed_repeats_its_run()
    {
        Problem problem = AllPairs(Networks.Example("fate-switch.bnet"));
        TrainingSettings settings = Small() with { MaxUpdates = 300, Seed = 9 };
        RunData first = await TrainAsync(problem, settings), second = await TrainAsync(problem, settings);
        Assert.Equal(first.Checkpoint.Trainer.Weights, second.Checkpoint.Trainer.Weights);
        Assert.Equal(JsonFormat.Current.Write(first.Result), JsonFormat.Current.Write(second.Result));
    }
}
