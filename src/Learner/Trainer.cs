using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Learner.Networks;
using PbnStac.Storage;
using TorchSharp;
using static TorchSharp.torch;

namespace PbnStac.Learner;

/// <summary>Trains the BDQ: Double DQN on replayed transitions, plus cross-entropy on the refined strategy's choices.</summary>
internal sealed class Trainer : ITrainer
{
    private readonly TrainingSettings settings;
    private readonly Bdq online, target;
    private readonly Adam adam;
    private readonly Scalar sharpness, exampleWeight;

    public Trainer(Problem problem, TrainingSettings settings, TrainerState? earlier)
    {
        using var scope = Torch.Scope();
        var mdp = new DecisionProcess(problem with { Attractors = [] });
        Device device = Torch.DeviceFor(settings.Device);
        this.settings = settings;
        online = Bdq.Create(mdp, settings, device);
        target = Bdq.Create(mdp, settings, device);
        adam = new Adam(online.Parameters);
        sharpness = settings.ExampleSharpness;
        exampleWeight = settings.ExampleWeight;
        if (earlier is not null) Restore(earlier);
    }

    public long Updates { get; private set; }

    public string DeviceName => Torch.NameOf(online.Device);

    /// <summary>The replayed transitions in one batch.</summary>
    public static int ReplayedPerUpdate(TrainingSettings settings) => Math.Max(1, (int)(settings.BatchSize * (1 - settings.ExampleShare)));

    public float[] Weights() => Torch.ToFloats(online.Parameters);

    public TrainerState Save(ExplorationState exploration) =>
        new(Updates, Weights(), Torch.ToFloats(target.Parameters), Torch.ToFloats(adam.Moments), exploration);

    public double? Train(Experience replayed, Examples? examples, double learningRate, CancellationToken stop)
    {
        var rng = new Rng(Rng.Stream(settings.Seed, Updates));
        int transitionRows = ReplayedPerUpdate(settings);
        int exampleRows = examples is { Count: > 0 } ? settings.BatchSize - transitionRows : 0;
        var batch = Experience.Empty(online.Genes, online.Branches, transitionRows + exampleRows);
        var losses = new List<double>();
        for (int first = 0; first + transitionRows <= replayed.Count && !stop.IsCancellationRequested; first += transitionRows)
        {
            for (int row = 0; row < transitionRows; row++) replayed.CopyRow(first + row, batch, row);
            int[] drawn = examples?.Draw(batch, transitionRows, exampleRows, online.Actions, rng) ?? [];
            var (loss, exampleLosses) = Update(batch, transitionRows, learningRate);
            losses.Add(loss);
            examples?.UpdatePriorities(drawn, exampleLosses);
        }
        return losses.Count > 0 ? losses.Average() : null;
    }

    public void Dispose()
    {
        foreach (IDisposable owned in new IDisposable[] { online, target, adam, sharpness, exampleWeight }) owned.Dispose();
    }

    private void Restore(TrainerState state)
    {
        Updates = state.Updates;
        Torch.Fill(online.Parameters, state.Weights);
        Torch.Fill(target.Parameters, state.TargetWeights);
        Torch.Fill(adam.Moments, state.Moments);
    }

    /// <summary>One gradient step. The batch's first rows are transitions, and the others examples.</summary>
    private (double Loss, float[] ExampleLosses) Update(Experience batch, int transitionRows, double learningRate)
    {
        using var scope = Torch.Scope();
        int exampleRows = batch.Count - transitionRows;
        Tensor Transitions(Tensor rows) => rows.narrow(0, 0, transitionRows);
        Tensor Examples(Tensor rows) => rows.narrow(0, transitionRows, exampleRows);

        Tensor input = online.Encode(batch, batch.Count);
        Tensor actions = tensor(batch.Choices, [batch.Count, online.Branches], device: online.Device).to_type(ScalarType.Int64);
        Tensor values = online.Values(input, actions);

        Tensor targets = TdTargets(batch, transitionRows);
        Tensor error = Taken(Transitions(values), Transitions(actions)).Minus(targets.unsqueeze(1));
        Tensor loss = error.mul(error).mean();

        float[] exampleLosses = [];
        if (exampleRows > 0)
        {
            Tensor crossEntropy = CrossEntropy(Examples(input), Examples(values), Examples(actions));
            exampleLosses = crossEntropy.detach().cpu().data<float>().ToArray();
            loss = loss.add(crossEntropy.mean(), exampleWeight);
        }

        loss.backward();
        adam.Step(++Updates, learningRate);
        if (Updates % settings.UpdatesPerTargetCopy == 0) CopyToTarget();
        return (loss.item<float>(), exampleLosses);
    }

    /// <summary>Double DQN: y = r + γ · mean over branches of Q_target(s', argmax Q_online(s')), the same for every branch.</summary>
    private Tensor TdTargets(Experience batch, int rows)
    {
        using var noGrad = no_grad();
        Tensor next = online.Encode(batch, rows, Experience.Next);
        Tensor best = online.Greedy(next);
        Tensor future = Taken(target.Values(next, best), best).mean([1]);
        Tensor rewards = tensor(Array.ConvertAll(batch.Rewards[..rows], reward => (float)(reward / settings.ValueUnit)), device: online.Device);
        Tensor discounts = tensor(batch.Discounts[..rows], device: online.Device);
        Tensor targets = rewards.Plus(discounts.mul(future));
        return settings.Reward == Reward.Unit ? targets.clamp(Torch.Zero, Torch.One) : targets;
    }

    /// <summary>For each row, the cross-entropy of its action under a softmax of the allowed values.</summary>
    private Tensor CrossEntropy(Tensor input, Tensor values, Tensor actions)
    {
        Tensor logits = values.mul(sharpness).masked_fill(online.ActionMask(input, actions), Torch.MaskedValue);
        return Taken(logits.log_softmax(2), actions).sum(1).neg();
    }

    private void CopyToTarget()
    {
        using var noGrad = no_grad();
        foreach (var (copy, original) in target.Parameters.Zip(online.Parameters)) copy.copy_(original);
    }

    /// <summary>The value of each branch's choice, [rows, branches].</summary>
    private static Tensor Taken(Tensor values, Tensor actions) => values.gather(2, actions.unsqueeze(2)).squeeze(2);
}
