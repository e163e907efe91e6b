using PbnStac.Control.Problems;
using PbnStac.Models;
using PbnStac.Storage;
using static TorchSharp.torch;

namespace PbnStac.Learner.Networks;

/// <summary>The paper's network: a bilinear layer on state and target, three narrowing layers, a value head and independent branches.</summary>
internal sealed class BilinearBdq : Bdq
{
    // In the bilinear layer. More admits larger models, whose updates and checkpoints grow with it.
    private const long MostWeights = 8_000_000;

    private readonly Layer[] trunk;
    private readonly Layer value, branches;

    public BilinearBdq(DecisionProcess mdp, TrainingSettings settings, Device device)
        : base(mdp, device, settings.Seed)
    {
        int width = settings.Hidden;
        if ((long)Genes * Genes * width > MostWeights)
            throw new InputException(
                $"The paper's bilinear network grows with the square of the genes, and {Genes} are too many. Use the default preset.");
        var bilinear = new Layer(Parameter(Genes, width, Genes * Genes), Parameter(Genes, width));
        trunk = [bilinear, Dense(width, width / 2), Dense(width / 2, width / 4), Dense(width / 4, width / 8)];
        value = Dense(width / 8, 1);
        branches = Dense(width / 8, Branches * Actions.Count);
    }

    public override Tensor Values(Tensor input, Tensor actions)
    {
        Tensor hidden = Trunk(input);
        return Dueling(value.Apply(hidden), Advantages(hidden));
    }

    public override Tensor ActionMask(Tensor input, Tensor actions) => Unusable(input).unsqueeze(1);

    public override Tensor Greedy(Tensor input)
    {
        Tensor advantages = Advantages(Trunk(input));
        return advantages.masked_fill_(Unusable(input).unsqueeze(1), Torch.MaskedValue).argmax(2);
    }

    private Tensor Advantages(Tensor hidden) => branches.Apply(hidden).view(-1, Branches, Actions.Count);

    // A bilinear layer is a linear one on the outer product, here of 0 and 1 as in the paper.
    private Tensor Trunk(Tensor input)
    {
        Tensor bits = input.relu();
        Tensor state = bits.narrow(1, 0, Genes);
        Tensor goal = bits.narrow(1, Genes, Genes);
        Tensor hidden = state.unsqueeze(2).mul(goal.unsqueeze(1)).flatten(1);
        foreach (Layer layer in trunk) hidden = layer.Apply(hidden).relu();
        return hidden;
    }
}
