using PbnStac.Control.Problems;
using PbnStac.Models;
using PbnStac.Storage;
using TorchSharp;
using static TorchSharp.torch;

namespace PbnStac.Learner.Networks;

/// <summary>The paper's network: a bilinear layer on state and target, three narrowing layers, a value head and independent branches.</summary>
internal sealed class BilinearBdq : Bdq
{
    // In the bilinear layer. More admits larger models, whose updates and checkpoints grow with it.
    private const long MostWeights = 8_000_000;

    private readonly BilinearSettings shape;
    private readonly Scalar leak;
    private readonly Layer bilinear;
    private readonly Layer[] narrowing;
    private readonly Layer[][] heads;

    public BilinearBdq(DecisionProcess mdp, TrainingSettings settings, Device device)
        : base(mdp, device, settings.Seed)
    {
        int width = settings.Hidden;
        if ((long)Genes * Genes * width > MostWeights)
            throw new InputException(
                $"The paper's bilinear network grows with the square of the genes, and {Genes} are too many. Use the default preset.");
        shape = settings.Bilinear;
        leak = shape.Leak;

        // Checkpoints hold the weights in this order. The value head is the first; linear branches are one layer together.
        bilinear = new Layer(Parameter(Genes, width, Genes * Genes), Parameter(Genes, width));
        narrowing = [Dense(width, width / 2), Dense(width / 2, width / 4), Dense(width / 4, width / 8)];
        Layer[] Head(int outputs) => [Dense(width / 8, shape.HeadWidth), Dense(shape.HeadWidth, outputs)];
        heads = shape.HeadWidth == 0
            ? [[Dense(width / 8, 1)], [Dense(width / 8, Branches * Actions.Count)]]
            : [Head(1), .. Enumerable.Range(0, Branches).Select(_ => Head(Actions.Count))];
    }

    public override Tensor Values(Tensor input, Tensor actions)
    {
        Tensor hidden = Trunk(input);
        return Dueling(Through(heads[0], hidden), Advantages(hidden));
    }

    public override Tensor ActionMask(Tensor input, Tensor actions) => Unusable(input).unsqueeze(1);

    public override Tensor Greedy(Tensor input)
    {
        Tensor advantages = Advantages(Trunk(input));
        return advantages.masked_fill_(Unusable(input).unsqueeze(1), Torch.MaskedValue).argmax(2);
    }

    public override void Dispose()
    {
        leak.Dispose();
        base.Dispose();
    }

    private Tensor Advantages(Tensor hidden) => cat([.. heads[1..].Select(head => Through(head, hidden))], 1).view(-1, Branches, Actions.Count);

    private Tensor Trunk(Tensor input)
    {
        Tensor bits = shape.IsSigned ? input : input.relu();
        Tensor first = BilinearLayer.Apply(bits.narrow(1, 0, Genes), bits.narrow(1, Genes, Genes), bilinear.Weight, bilinear.Bias);
        return Through(narrowing, first.leaky_relu(leak)).leaky_relu(leak);
    }

    /// <summary>The layers in turn, with the activation between them.</summary>
    private Tensor Through(Layer[] layers, Tensor input)
    {
        Tensor output = layers[0].Apply(input);
        foreach (Layer layer in layers.Skip(1)) output = layer.Apply(output.leaky_relu(leak));
        return output;
    }
}
