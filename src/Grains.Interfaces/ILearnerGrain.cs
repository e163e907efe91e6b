using Orleans.Concurrency;
using PbnStac.Control.Strategies;
using PbnStac.Storage;

namespace PbnStac.Grains.Interfaces;

/// <summary>The learner after a round.</summary>
/// <param name="Updates">The updates so far, which is also the version of its newest weights.</param>
/// <param name="Loss">The mean loss of its last round, if it made any update.</param>
/// <param name="Exploration">Epsilon and the boosts.</param>
/// <param name="Device">Where it runs.</param>
internal sealed record LearnerStatus(long Updates, double? Loss, ExplorationState Exploration, string Device);

/// <summary>A session's learner.</summary>
internal interface ILearnerGrain : ISessionGrain, IGrainWithStringKey
{
    [ResponseTimeout("00:10:00")]
    Task OpenAsync([Immutable] Session session, [Immutable] TrainerState? earlier);

    /// <summary>Replaces the examples.</summary>
    Task SetExamplesAsync([Immutable] Strategy strategy);

    /// <summary>Makes one round of updates from the replay buffer, and publishes the weights.</summary>
    [ResponseTimeout("00:10:00")]
    Task TrainAsync(double learningRate, CancellationToken stop);

    /// <summary>The exploration probability boost, for a registry that has grown to this size.</summary>
    Task BoostAsync(int registered);

    Task<LearnerStatus> GetStatusAsync();

    /// <summary>One of the two newest versions of the weights. Answered during training too.</summary>
    [AlwaysInterleave]
    [return: Immutable]
    Task<float[]> GetWeightsAsync(long version);

    [return: Immutable]
    Task<TrainerState> SaveAsync();
}
