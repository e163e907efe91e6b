using PbnStac.Learner;

namespace PbnStac.Grains.Interfaces;

/// <summary>A session's shared replay buffer.</summary>
internal interface IReplayGrain : ISessionGrain, IGrainWithStringKey
{
    Task OpenAsync([Immutable] Session session);

    /// <summary>Takes transitions, to be added when their round ends. A repeated batch counts once.</summary>
    Task AddAsync(BatchId batch, [Immutable] Experience experience);

    /// <summary>Adds what was delivered up to this round.</summary>
    Task CommitAsync(long round);

    /// <summary>Rows drawn from what has been committed; none during warm-up.</summary>
    [return: Immutable]
    Task<Experience> SampleAsync(int rows, ulong seed);
}
