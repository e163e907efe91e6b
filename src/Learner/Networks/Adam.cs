using TorchSharp;
using static TorchSharp.torch;

namespace PbnStac.Learner.Networks;

/// <summary>The Adam optimiser. TorchSharp's own passes temporary scalars, and crashes when they are collected; see <see cref="Torch"/>.</summary>
internal sealed class Adam(IReadOnlyList<Tensor> parameters) : IDisposable
{
    // The usual values. The betas are how slowly the two moments forget.
    private const double Beta1 = 0.9, Beta2 = 0.999, Epsilon = 1e-8;

    private static readonly Scalar FirstKept = Beta1, FirstAdded = 1 - Beta1, SecondKept = Beta2, SecondAdded = 1 - Beta2;

    /// <summary>The first moment of every parameter, then the second.</summary>
    public Tensor[] Moments { get; } =
        [.. parameters.Concat(parameters).Select(parameter => zeros_like(parameter, requires_grad: false).DetachFromDisposeScope())];

    /// <summary>Takes step 1, 2, ... along the parameters' gradients, and clears them. Call it inside a dispose scope.</summary>
    public void Step(long step, double learningRate)
    {
        using var noGrad = no_grad();

        // The second moment's bias correction is folded into the two scalars, which saves a pass over the weights.
        double root = Math.Sqrt(1 - Math.Pow(Beta2, step));
        using Scalar epsilon = Epsilon * root;
        using Scalar rate = -learningRate * root / (1 - Math.Pow(Beta1, step));
        for (int i = 0; i < parameters.Count; i++)
        {
            if (parameters[i].grad is not { } gradient) continue;
            Tensor first = Moments[i], second = Moments[parameters.Count + i];
            first.mul_(FirstKept).add_(gradient, FirstAdded);
            second.mul_(SecondKept).addcmul_(gradient, gradient, SecondAdded);
            parameters[i].addcdiv_(first, second.sqrt().add_(epsilon, Torch.One), rate);
            parameters[i].grad = null;
        }
    }

    public void Dispose()
    {
        foreach (Tensor moment in Moments) moment.Dispose();
    }
}
