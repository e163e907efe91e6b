using PbnStac.Dynamics.Attractors;
using PbnStac.Learner;
using PbnStac.Models;

namespace PbnStac.Grains.Interfaces;

/// <summary>A session's list of attractors.</summary>
internal interface IRegistryGrain : ISessionGrain, IGrainWithStringKey
{
    [ResponseTimeout("00:10:00")]
    Task OpenAsync([Immutable] Session session, [Immutable] NetworkState[] earlier);

    /// <summary>Takes visit counts, to be merged when their round ends. A repeated batch counts once.</summary>
    Task ReportAsync(BatchId batch, [Immutable] VisitCounts[] counts);

    /// <summary>Merges and checks what was reported up to this round, boosts exploration if anything is new, and returns the list's size.</summary>
    [ResponseTimeout("00:10:00")]
    Task<int> MergeAsync(long round);

    /// <summary>The entries from <paramref name="first"/> on, as of the last merge.</summary>
    [return: Immutable]
    Task<NetworkState[]> EntriesAsync(int first);
}
