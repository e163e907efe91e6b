using PbnStac.Control.Problems;
using PbnStac.Storage;
using static TorchSharp.torch;

namespace PbnStac.Learner.Networks;

/// <summary>The default network. Each branch sees what the earlier ones chose, since flips are good in combinations, not alone.</summary>
/// <remarks>Genes are chosen in rising order with "none" last, so that each intervention has one spelling.</remarks>
internal sealed class ConditionedBdq : Bdq
{
    private readonly Layer first, second, value;
    private readonly Layer[] heads;
    private readonly Tensor chosenGene;

    public ConditionedBdq(Arena arena, TrainingSettings settings, Device device)
        : base(arena, device, settings.Seed)
    {
        (first, second, value) = (Dense(3 * Genes, settings.Hidden), Dense(settings.Hidden, settings.Hidden), Dense(settings.Hidden, 1));
        heads = [.. Enumerable.Range(0, Branches).Select(_ => Dense(settings.Hidden, Genes + 1))];
        chosenGene = Parameter(4, Genes + 1, settings.Hidden);
    }

    public override Tensor Values(Tensor input, Tensor actions)
    {
        Tensor context = Trunk(input), hidden = context.relu(), stateValue = value.Apply(hidden);
        var advantages = new Tensor[Branches];
        for (int branch = 0; branch < Branches; branch++)
        {
            if (branch > 0) hidden = (context = context.Plus(chosenGene.index_select(0, actions.select(1, branch - 1)))).relu();
            advantages[branch] = heads[branch].Apply(hidden);
        }
        return Dueling(stateValue, stack(advantages, 1));
    }

    public override Tensor RuledOut(Tensor input, Tensor actions)
    {
        Tensor unusable = Unusable(input);
        return stack(
            Enumerable.Range(0, Branches).Select(branch => OutOfOrder(branch > 0 ? actions.select(1, branch - 1) : null).logical_or(unusable)), 1);
    }

    public override Tensor Greedy(Tensor input)
    {
        Tensor context = Trunk(input), unusable = Unusable(input);
        var choices = new Tensor[Branches];
        for (int branch = 0; branch < Branches; branch++)
        {
            Tensor? earlier = branch > 0 ? choices[branch - 1] : null;
            if (earlier is not null) context = context.Plus(chosenGene.index_select(0, earlier));
            choices[branch] = heads[branch].Apply(context.relu()).masked_fill_(OutOfOrder(earlier).logical_or(unusable), Torch.Never).argmax(1);
        }
        return stack(choices, 1);
    }

    private Tensor Trunk(Tensor input) => second.Apply(first.Apply(input).relu());

    // The first branch must flip something; a later one may always choose none.
    private Tensor OutOfOrder(Tensor? earlier)
    {
        Tensor choices = tensor(Enumerable.Range(0, Genes + 1).Select(choice => choice + (choice == Genes ? 1L : 0)).ToArray(), device: Device);
        return earlier is null ? choices.eq(choices.narrow(0, Genes, 1)) : choices.le(earlier.unsqueeze(1));
    }
}
