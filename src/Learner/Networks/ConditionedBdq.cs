using PbnStac.Control.Problems;
using PbnStac.Storage;
using static TorchSharp.torch;

namespace PbnStac.Learner.Networks;

/// <summary>The default network. Each branch sees what the earlier ones chose, since flips are good in combinations, not alone.</summary>
/// <remarks>Switches are chosen in rising order with "none" last, so that each intervention has one spelling.</remarks>
internal sealed class ConditionedBdq : Bdq
{
    // The embedding starts as a layer with this many inputs would. Fewer make earlier choices weigh more against the state at first.
    private const int EmbeddingFanIn = 4;

    private readonly Layer first, second, value;
    private readonly Layer[] heads;
    private readonly Tensor choiceEmbedding;
    private readonly long[] owners;

    public ConditionedBdq(DecisionProcess mdp, TrainingSettings settings, Device device)
        : base(mdp, device, settings.Seed)
    {
        // Checkpoints hold the weights in this order.
        first = Dense(InputsPerGene * Genes, settings.Hidden);
        second = Dense(settings.Hidden, settings.Hidden);
        value = Dense(settings.Hidden, 1);
        heads = [.. Enumerable.Range(0, Branches).Select(_ => Dense(settings.Hidden, Actions.Count))];
        choiceEmbedding = Parameter(EmbeddingFanIn, Actions.Count, settings.Hidden);
        owners = [.. Enumerable.Range(0, Actions.None).Select(Actions.OwnerOf)];
    }

    public override Tensor Values(Tensor input, Tensor actions)
    {
        Tensor context = Trunk(input);
        Tensor hidden = context.relu();
        Tensor stateValue = value.Apply(hidden);
        var advantages = new Tensor[Branches];
        advantages[0] = heads[0].Apply(hidden);
        for (int branch = 1; branch < Branches; branch++)
        {
            context = WithChoice(context, actions.select(1, branch - 1));
            advantages[branch] = heads[branch].Apply(context.relu());
        }
        return Dueling(stateValue, stack(advantages, 1));
    }

    public override Tensor ActionMask(Tensor input, Tensor actions)
    {
        Tensor unusable = Unusable(input);
        var masks = new Tensor[Branches];
        for (int branch = 0; branch < Branches; branch++)
        {
            Tensor? earlier = branch > 0 ? actions.select(1, branch - 1) : null;
            if (earlier is not null) unusable = WithRivals(unusable, earlier);
            masks[branch] = OutOfOrder(earlier).logical_or(unusable);
        }
        return stack(masks, 1);
    }

    public override Tensor Greedy(Tensor input)
    {
        Tensor context = Trunk(input);
        Tensor unusable = Unusable(input);
        var choices = new Tensor[Branches];
        for (int branch = 0; branch < Branches; branch++)
        {
            Tensor? earlier = branch > 0 ? choices[branch - 1] : null;
            if (earlier is not null) context = WithChoice(context, earlier);
            if (earlier is not null) unusable = WithRivals(unusable, earlier);
            Tensor advantages = heads[branch].Apply(context.relu());
            Tensor mask = OutOfOrder(earlier).logical_or(unusable);
            choices[branch] = advantages.masked_fill_(mask, Torch.MaskedValue).argmax(1);
        }
        return stack(choices, 1);
    }

    private Tensor Trunk(Tensor input) => second.Apply(first.Apply(input).relu());

    private Tensor WithChoice(Tensor context, Tensor choice) => context.Plus(choiceEmbedding.index_select(0, choice));

    /// <summary>Also rules out the other choices for the gene that an earlier branch chose.</summary>
    private Tensor WithRivals(Tensor unusable, Tensor earlier)
    {
        if (!Actions.HasRivals) return unusable;

        // "None" has a different owner on each side, so that it is not its own rival.
        Tensor chosenOwner = tensor(owners.Append(-1).ToArray(), device: Device).index_select(0, earlier);
        return unusable.logical_or(tensor(owners.Append(-2).ToArray(), device: Device).eq(chosenOwner.unsqueeze(1)));
    }

    // The first branch must flip something. A later one may always choose none, which therefore ranks above every choice, itself too.
    private Tensor OutOfOrder(Tensor? earlier)
    {
        long[] order = [.. Enumerable.Range(0, Actions.None), Actions.Count];
        Tensor ranks = tensor(order, device: Device);
        return earlier is null ? ranks.eq(ranks.narrow(0, Actions.None, 1)) : ranks.le(earlier.unsqueeze(1));
    }
}
