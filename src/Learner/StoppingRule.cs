using PbnStac.Control.Strategies;

namespace PbnStac.Learner;

/// <summary>Follows the network's evaluations: keeps the best weights, cuts the learning rate on a plateau, and says when to stop.</summary>
/// <param name="BestWeights">The weights of the best evaluation so far.</param>
/// <param name="Best">Its <see cref="Loss"/>.</param>
/// <param name="Mark">The loss at the last gain that was large enough to count.</param>
/// <param name="Stalls">The evaluations since then.</param>
/// <param name="Cuts">How often the learning rate has been cut.</param>
/// <param name="Verdict">Why training should end; null while it should not.</param>
internal sealed record StoppingRule(float[]? BestWeights = null, double? Best = null,
    double? Mark = null, int Stalls = 0, int Cuts = 0, string? Verdict = null)
{
    /// <summary>Evaluations during training cut a run off here, since an untrained network would otherwise take long to fail.</summary>
    public const int Horizon = 20;

    private const double FailureLength = 25, CutFactor = 0.3, LeastGain = 0.1;

    /// <summary>The mean length, with a failure counted as a long run.</summary>
    public static double Loss(Tally tally) => (tally.MeanLength() ?? 0) * (1 - tally.FailureRate()) + FailureLength * tally.FailureRate();

    public double LearningRate(TrainingSettings settings) => settings.LearningRate * Math.Pow(CutFactor, Cuts);

    /// <param name="weights">What was evaluated.</param>
    /// <param name="loss">How it did.</param>
    /// <param name="refined">The refined strategy's loss; null without search.</param>
    /// <param name="settings">The run's settings.</param>
    public StoppingRule After(float[] weights, double loss, double? refined, TrainingSettings settings)
    {
        StoppingRule next = Best is null || loss < Best ? this with { BestWeights = weights, Best = loss } : this;
        if (loss <= refined * (1 + settings.GoodEnough)) return next with { Verdict = "the network matched the refined strategy" };

        // A gain counts when it closes a good part of what is left to gain.
        if (Mark is not double mark || mark - loss > LeastGain * (mark - (refined ?? 1))) return next with { Mark = loss, Stalls = 0 };
        if (settings.Patience == 0 || Stalls + 1 < settings.Patience) return next with { Stalls = Stalls + 1 };
        return Cuts < settings.MostCuts ? next with { Stalls = 0, Cuts = Cuts + 1 } : next with { Verdict = "the network no longer improved" };
    }
}
