using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Learner.Networks;
using PbnStac.Storage;
using TorchSharp;
using static TorchSharp.torch;

namespace PbnStac.Learner.Sampled;

/// <summary>Trains the policy network on examples: cross-entropy on their <see cref="SoftLabels"/>, and regression on their cost.</summary>
/// <remarks>It hands out a running average of its weights, which is as steady as a lowered learning rate whenever the run is stopped.</remarks>
internal sealed class PolicyTrainer : ITrainer
{
    // The average spans at most about so many updates, and at first this part of all so far. Longer is steadier, and lags more.
    private const double MostAveraged = 300, ShareAveraged = 0.15;

    // As in AdamW. Higher keeps the network nearer to the relaxed plan where its examples are few.
    private const double WeightDecay = 0.3;

    private static readonly PolicyPart[] Decayed = [PolicyPart.First, PolicyPart.Second, PolicyPart.Chosen, PolicyPart.Head];

    // The weight of the cost's loss. Higher makes a better heuristic at the price of the steps.
    private static readonly Scalar CostWeight = 0.5;

    private readonly TrainingSettings settings;
    private readonly PolicyModel model;
    private readonly Tensor[] averaged;
    private readonly Adam adam;

    public PolicyTrainer(Problem problem, TrainingSettings settings, TrainerState? earlier)
    {
        using var scope = Torch.Scope();
        this.settings = settings;
        model = new PolicyModel(PolicyShape.Of(CoreProblem.Of(problem), settings.Hidden), Torch.DeviceFor(settings.Device), settings.Seed);
        averaged = [.. model.Parameters.Select(parameter => parameter.detach().clone().DetachFromDisposeScope())];
        adam = new Adam(model.Parameters);
        if (earlier is null) return;

        Updates = earlier.Updates;
        Torch.Fill(averaged, earlier.Weights);
        Torch.Fill(model.Parameters, earlier.TargetWeights);
        Torch.Fill(adam.Moments, earlier.Moments);
    }

    public long Updates { get; private set; }

    public string DeviceName => Torch.NameOf(model.Device);

    public float[] Weights() => Torch.ToFloats(averaged);

    // There is no target network, so its place holds the weights before averaging.
    public TrainerState Save(ExplorationState exploration) =>
        new(Updates, Weights(), Torch.ToFloats(model.Parameters), Torch.ToFloats(adam.Moments), exploration);

    public double? Train(Experience replayed, Examples? examples, double learningRate, CancellationToken stop)
    {
        var rng = new Rng(Rng.Stream(settings.Seed, Updates));
        int rows = Trainer.ReplayedPerUpdate(settings);
        var batch = Experience.Empty(replayed.Genes, replayed.Branches, rows, replayed.Sets);
        int labelsPerRow = batch.Branches * model.Shape.Choices;
        var labels = new float[rows * labelsPerRow];
        var losses = new List<double>();
        for (int first = 0; first + rows <= replayed.Count && !stop.IsCancellationRequested; first += rows)
        {
            for (int row = 0; row < rows; row++)
            {
                replayed.CopyRow(first + row, batch, row);
                SoftLabels.Write(batch, row, rng, labels.AsSpan(row * labelsPerRow, labelsPerRow));
            }
            losses.Add(Update(batch, labels, learningRate));
        }
        return losses.Count > 0 ? losses.Average() : null;
    }

    public void Dispose()
    {
        foreach (IDisposable owned in averaged.Concat<IDisposable>([model, adam])) owned.Dispose();
    }

    private double Update(Experience batch, float[] labels, double learningRate)
    {
        using var scope = Torch.Scope();
        Tensor input = model.Encode(batch);
        Tensor actions = tensor(batch.Choices, [batch.Count, batch.Branches], device: model.Device).to_type(ScalarType.Int64);
        Tensor context = model.Context(input);

        Tensor logChances = model.Logits(input, context, actions).log_softmax(2);
        Tensor crossEntropy = logChances.mul(tensor(labels, logChances.shape, device: model.Device)).sum([1, 2]).mean().neg();
        Tensor costError = nn.functional.smooth_l1_loss(model.Correction(context), tensor(batch.Rewards, device: model.Device));
        Tensor loss = crossEntropy.add(costError, CostWeight);

        loss.backward();
        adam.Step(++Updates, learningRate);
        Decay(learningRate);
        Average();
        return loss.item<float>();
    }

    private void Decay(double learningRate)
    {
        using var noGrad = no_grad();
        using Scalar kept = 1 - learningRate * WeightDecay;
        foreach (PolicyPart part in Decayed) model.Parameters[(int)part].mul_(kept);
    }

    private void Average()
    {
        using var noGrad = no_grad();
        double share = 1 / Math.Clamp(ShareAveraged * Updates, 1, MostAveraged);
        using Scalar added = share;
        using Scalar kept = 1 - share;
        foreach (var (average, parameter) in averaged.Zip(model.Parameters)) average.mul_(kept).add_(parameter, added);
    }
}
