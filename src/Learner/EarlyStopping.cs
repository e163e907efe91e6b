using PbnStac.Control;
using PbnStac.Control.Strategies;
using PbnStac.Storage;

namespace PbnStac.Learner;

/// <summary>Follows the network's evaluations: keeps the best weights, cuts the learning rate on a plateau, and says when to stop.</summary>
internal static class EarlyStopping
{
    /// <summary>Evaluations during training cut a run off here. Higher lets long strategies count, but an untrained network fails slowly.</summary>
    public const int Horizon = 20;

    // The length that a failure counts as. It is just over the horizon; far higher would make the loss noisy.
    private const double FailureLength = 25;

    // What a plateau multiplies the learning rate by. Lower settles sooner, but may freeze the network early.
    private const double CutFactor = 0.3;

    // The share of the gap to the refined strategy that a gain must close to count. Lower trains longer for small gains.
    private const double LeastGain = 0.1;

    // Without search the gap is measured from the shortest possible strategy.
    private const double LeastLoss = 1;

    // On sampled pairs the best possible is unknown and may be dozens of steps. The gap is taken to be this share of the loss.
    private const double GapOnSampledPairs = 0.03;

    // There a failure or two decide which evaluation is best. Later weights have seen more, so they win unless their loss is this much higher.
    private const double NoiseOnSampledPairs = 0.03;

    /// <summary>The mean length, with a failure counted as a long run.</summary>
    public static double Loss(Tally tally, TrainingSettings settings)
    {
        double failure = settings.Preset == Preset.Sampled ? Limits.DefaultMaxSteps : FailureLength;
        return (tally.MeanLength() ?? 0) * (1 - tally.FailureRate()) + failure * tally.FailureRate();
    }

    public static double LearningRate(this StoppingState state, TrainingSettings settings) =>
        settings.LearningRate * Math.Pow(CutFactor, state.LearningRateCuts);

    /// <param name="state">The state before this evaluation.</param>
    /// <param name="weights">What was evaluated.</param>
    /// <param name="loss">How it did.</param>
    /// <param name="refined">The refined strategy's loss; null without search.</param>
    /// <param name="settings">The run's settings.</param>
    public static StoppingState After(this StoppingState state, float[] weights, double loss, double? refined, TrainingSettings settings)
    {
        double noise = settings.Preset == Preset.Sampled ? NoiseOnSampledPairs : 0;
        if (state.BestLoss is null || loss <= state.BestLoss * (1 + noise))
            state = state with { BestWeights = weights, BestLoss = Math.Min(loss, state.BestLoss ?? loss) };
        if (loss <= refined * (1 + settings.GoodEnough)) return state with { StopReason = "the network matched the refined strategy" };
        double floor = settings.Preset == Preset.Sampled ? (1 - GapOnSampledPairs) * loss : refined ?? LeastLoss;
        if (IsGain(state.LossAtLastGain, loss, floor)) return state with { LossAtLastGain = loss, EvaluationsWithoutGain = 0 };

        int withoutGain = state.EvaluationsWithoutGain + 1;
        bool isPlateau = settings.Patience > 0 && withoutGain >= settings.Patience;
        if (!isPlateau) return state with { EvaluationsWithoutGain = withoutGain };
        if (state.LearningRateCuts < settings.MostCuts)
            return state with { EvaluationsWithoutGain = 0, LearningRateCuts = state.LearningRateCuts + 1 };
        return state with { StopReason = "the network no longer improved" };
    }

    private static bool IsGain(double? before, double loss, double floor) => before is null || before - loss > LeastGain * (before - floor);
}
