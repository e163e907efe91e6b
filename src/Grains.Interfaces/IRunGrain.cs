using Orleans.Concurrency;
using PbnStac.Storage;

namespace PbnStac.Grains.Interfaces;

/// <summary>One training run, keyed by its name. On a cluster it is started, resumed and deleted through the <see cref="IRosterGrain"/>.</summary>
/// <remarks>Any call wakes a run whose silo has died, and it goes on from its last checkpoint.</remarks>
internal interface IRunGrain : IGrainWithStringKey
{
    /// <summary>Starts training, from a checkpoint if one is given, and returns at once. A run that is under way is left alone.</summary>
    Task StartAsync([Immutable] RunRequest request, [Immutable] Checkpoint? earlier);

    /// <summary>The same from a checkpoint that is in the store already, as one from another process must be.</summary>
    Task StartFromAsync([Immutable] RunRequest request, [Immutable] SavedCheckpoint? earlier);

    /// <summary>Starts a run that was stopped or has failed, as <see cref="RunRequest.Resumed"/>. Any other is left alone.</summary>
    Task ResumeAsync(double? seconds, DeviceChoice? device);

    [AlwaysInterleave]
    [return: Immutable]
    Task<RunStatus> GetStatusAsync();

    /// <summary>Asks the run to end with its best so far, and returns at once.</summary>
    Task StopAsync();

    /// <summary>The run as of its last checkpoint; null before the first. A client of a cluster reads it from the store instead.</summary>
    [AlwaysInterleave]
    [return: Immutable]
    Task<RunData?> FetchAsync();

    /// <summary>Forgets a run that is over.</summary>
    Task DeleteAsync();
}
