namespace PbnStac.Storage;

/// <summary>All that the learner needs to go on where it stopped.</summary>
internal sealed record TrainerState(long Updates, float[] Weights, float[] TargetWeights, float[] Moments, ExplorationState Exploration);

/// <summary>Where the exploration schedule stands.</summary>
/// <param name="Epsilon">The chance of an exploring action.</param>
/// <param name="BoostedFor">The size of the registry at the last boost, so that a repeated message boosts once.</param>
/// <param name="Boosts">The boosts so far.</param>
internal sealed record ExplorationState(double Epsilon = 1, int BoostedFor = 0, int Boosts = 0);

/// <summary>What early stopping remembers of the network's evaluations.</summary>
/// <param name="BestWeights">The weights of the best evaluation so far; on sampled pairs, of the latest that was about as good.</param>
/// <param name="BestLoss">The lowest loss so far.</param>
/// <param name="LossAtLastGain">The loss at the last gain that was large enough to count.</param>
/// <param name="EvaluationsWithoutGain">The evaluations since then.</param>
/// <param name="LearningRateCuts">How often the learning rate has been cut.</param>
/// <param name="StopReason">Why training should end; null while it should not.</param>
internal sealed record StoppingState(
    float[]? BestWeights = null, double? BestLoss = null, double? LossAtLastGain = null,
    int EvaluationsWithoutGain = 0, int LearningRateCuts = 0, string? StopReason = null);
