using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Learner.Networks;
using PbnStac.Storage;
using TorchSharp;
using static TorchSharp.torch;

namespace PbnStac.Learner;

/// <summary>Trains the BDQ: Double DQN on replayed transitions, plus cross-entropy on the refined strategy's choices.</summary>
internal sealed class Trainer : IDisposable
{
    private readonly TrainingSettings settings;
    private readonly Bdq online, target;
    private readonly Adam adam;
    private readonly Scalar sharpness, exampleWeight;

    public Trainer(Problem problem, TrainingSettings settings, TrainerState? earlier)
    {
        using var scope = Torch.Scope();
        var arena = new Arena(problem with { Attractors = [] });
        Device device = Torch.DeviceFor(settings.Device);
        (this.settings, online, target) = (settings, Bdq.Create(arena, settings, device), Bdq.Create(arena, settings, device));
        (adam, sharpness, exampleWeight) = (new Adam(online.Parameters), settings.ExampleSharpness, settings.ExampleWeight);
        if (earlier is null) return;
        Updates = earlier.Updates;
        Torch.Fill(online.Parameters, earlier.Weights);
        Torch.Fill(target.Parameters, earlier.TargetWeights);
        Torch.Fill(adam.Moments, earlier.Moments);
    }

    public long Updates { get; private set; }

    public string DeviceName => online.Device.type == DeviceType.CUDA ? "cuda" : "cpu";

    /// <summary>The replayed transitions in one batch.</summary>
    public static int ReplayedPerUpdate(TrainingSettings settings) => Math.Max(1, (int)(settings.BatchSize * (1 - settings.ExampleShare)));

    public float[] Weights() => Torch.ToFloats(online.Parameters);

    public TrainerState Save(ExplorationState exploration) =>
        new(Updates, Weights(), Torch.ToFloats(target.Parameters), Torch.ToFloats(adam.Moments), exploration);

    /// <summary>
    /// Makes one update for each batch's worth of <paramref name="replayed"/>, and returns their mean loss; null when it made none.
    /// </summary>
    public double? Train(Experience replayed, Examples? examples, double learningRate, CancellationToken stop)
    {
        var rng = new Rng(Rng.Stream(settings.Seed, Updates));
        int each = ReplayedPerUpdate(settings), taught = examples is { Count: > 0 } ? settings.BatchSize - each : 0;
        var batch = Experience.Empty(online.Genes, online.Branches, each + taught);
        var losses = new List<double>();
        for (int first = 0; first + each <= replayed.Rewards.Length && !stop.IsCancellationRequested; first += each)
        {
            for (int row = 0; row < each; row++) replayed.CopyRow(first + row, batch, row);
            int[] drawn = examples?.Draw(batch, each, taught, rng) ?? [];
            losses.Add(Update(batch, each, learningRate, out float[] exampleLosses));
            examples?.NoteLosses(drawn, exampleLosses);
        }
        return losses.Count > 0 ? losses.Average() : null;
    }

    public void Dispose()
    {
        foreach (IDisposable owned in new IDisposable[] { online, target, adam, sharpness, exampleWeight }) owned.Dispose();
    }

    /// <summary>The batch's first rows are transitions, and the rest examples.</summary>
    private double Update(Experience batch, int replayed, double learningRate, out float[] exampleLosses)
    {
        using var scope = Torch.Scope();
        int rows = batch.Rewards.Length, taught = rows - replayed;
        Tensor input = online.Encode(batch, 0, rows);
        Tensor actions = tensor(batch.Choices, [rows, online.Branches], device: online.Device).to_type(ScalarType.Int64);
        Tensor values = online.Values(input, actions);

        // y = r + γ · mean over branches of Q_target(s', argmax Q_online(s')), the same for every branch.
        Tensor wanted;
        using (no_grad())
        {
            Tensor next = online.Encode(batch, 0, replayed, Experience.Next), best = online.Greedy(next);
            Tensor future = Taken(target.Values(next, best), best).mean([1]);
            Tensor rewards =
                tensor(Array.ConvertAll(batch.Rewards[..replayed], reward => (float)(reward / settings.ValueUnit)), device: online.Device);
            wanted = rewards.Plus(tensor(batch.Discounts[..replayed], device: online.Device).mul(future));
            if (settings.Reward == Reward.Unit) wanted = wanted.clamp(Torch.Zero, Torch.One);
        }
        Tensor error = Taken(values.narrow(0, 0, replayed), actions.narrow(0, 0, replayed)).Minus(wanted.unsqueeze(1));
        Tensor loss = error.mul(error).mean();

        // Cross-entropy of the strategy's choices under a softmax of the allowed values.
        exampleLosses = [];
        if (taught > 0)
        {
            Tensor shown = actions.narrow(0, replayed, taught);
            Tensor logits = values.narrow(0, replayed, taught).mul(sharpness)
                .masked_fill(online.RuledOut(input.narrow(0, replayed, taught), shown), Torch.Never);
            Tensor surprise = Taken(logits.log_softmax(2), shown).sum(1).neg();
            exampleLosses = surprise.detach().cpu().data<float>().ToArray();
            loss = loss.add(surprise.mean(), exampleWeight);
        }

        loss.backward();
        adam.Step(++Updates, learningRate);
        if (Updates % settings.UpdatesPerTargetCopy == 0)
        {
            using var noGrad = no_grad();
            foreach (var (copy, original) in target.Parameters.Zip(online.Parameters)) copy.copy_(original);
        }
        return loss.item<float>();
    }

    private static Tensor Taken(Tensor values, Tensor actions) => values.gather(2, actions.unsqueeze(2)).squeeze(2);
}
