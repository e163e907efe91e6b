using PbnStac.Control.Problems;
using PbnStac.Storage;

namespace PbnStac.Learner.Acting;

/// <summary>How an episode's step ended.</summary>
internal enum StepResult { Continues, Arrived, Failed }

/// <summary>The reward and the discount of a step, for each kind of <see cref="Reward"/>.</summary>
internal sealed class RewardFunction(DecisionProcess mdp, TrainingSettings settings)
{
    // The paper's numbers.
    private const double MixedPrize = 1000, ShiftedPenalty = -100;

    public double RewardOf(Intervention flips, StepResult result) => (settings.Reward, result) switch
    {
        (Reward.Mixed, StepResult.Arrived) => MixedPrize - PriceOf(flips),
        (Reward.Shifted, StepResult.Continues) => ShiftedPenalty - PriceOf(flips),
        // A failure must not be a way out of the penalties still to come.
        (Reward.Shifted, StepResult.Failed) => ShiftedPenalty * settings.EpisodeLength - PriceOf(flips),
        (Reward.Mixed or Reward.Shifted, _) => 0 - PriceOf(flips),
        (_, StepResult.Arrived) => CostDiscount(flips),
        _ => 0,
    };

    /// <summary>What the next state's value counts for.</summary>
    public double DiscountOf(Intervention flips, StepResult result)
    {
        if (result != StepResult.Continues) return 0;
        return settings.Reward == Reward.Unit ? settings.Discount * CostDiscount(flips) : settings.Discount;
    }

    private double PriceOf(Intervention flips) => mdp.HasCosts ? mdp.CostOf(flips) : flips.Genes.Length;

    // A costly intervention is discounted like as many ordinary ones.
    private double CostDiscount(Intervention flips) => mdp.HasCosts ? Math.Pow(settings.Discount, mdp.CostOf(flips) / mdp.TypicalStep) : 1;
}
