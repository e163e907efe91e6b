using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Learner;

namespace PbnStac.Grains.Interfaces;

/// <summary>What a simulator must have before it works; it pulls whatever it lacks.</summary>
/// <param name="Weights">The number of updates behind the weights; null where it needs none.</param>
/// <param name="Registered">The size of the registry.</param>
internal sealed record Versions(long? Weights, int Registered);

/// <summary>One of a session's many simulators, keyed by its number and by a key that no simulator has had before.</summary>
internal interface ISimulatorGrain : ISessionGrain, IGrainWithIntegerCompoundKey
{
    [ResponseTimeout("00:10:00")]
    Task OpenAsync([Immutable] Session session);

    /// <summary>Runs PASIP step I from random states, and sends the visit counts to the registry.</summary>
    [ResponseTimeout("00:10:00")]
    Task RunPasipAsync(BatchId batch, int starts, ulong seed);

    /// <summary>Plays episodes, and sends the transitions to the replay buffer and the visit counts to the registry.</summary>
    [ResponseTimeout("00:10:00")]
    Task PlayAsync(BatchId batch, Versions versions, int transitions, double epsilon, ulong seed, CancellationToken stop);

    [ResponseTimeout("00:10:00")]
    [return: Immutable]
    Task<SearchResult[]> SearchAsync(Versions versions, [Immutable] SearchJob[] jobs, CancellationToken stop);

    /// <summary>Plays the strategy, or the network where none is given.</summary>
    [ResponseTimeout("00:10:00")]
    [return: Immutable]
    Task<Tally> EvaluateAsync(Versions versions, [Immutable] Strategy? strategy, [Immutable] Pair[] pairs, int runs, ulong seed);
}
