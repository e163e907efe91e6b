using Orleans.Concurrency;
using PbnStac.Learner.Runs;

namespace PbnStac.Grains.Interfaces;

internal enum RunPhase { Absent, Starting, Waiting, Searching, Training, Evaluating, Finished, Stopped, Failed }

/// <summary>Where a run stands, as of its last round.</summary>
/// <param name="Phase">What it is doing; <see cref="RunPhase.Waiting"/> while the cluster has no simulator silo.</param>
/// <param name="Latest">The newest point of its history.</param>
/// <param name="Evaluated">The newest point with an evaluation.</param>
/// <param name="Progress">A guess of the share that is done.</param>
/// <param name="Checkpoints">Rises whenever <see cref="IRunGrain.FetchAsync"/> has something newer.</param>
/// <param name="SavedUpdates">The updates in its last checkpoint.</param>
/// <param name="Sessions">How often it has been started, or started again from a checkpoint.</param>
/// <param name="Error">Why it failed.</param>
/// <param name="IsBadInput">Whether the fault lies in what was asked.</param>
internal sealed record RunStatus(
    RunPhase Phase, HistoryPoint? Latest = null, HistoryPoint? Evaluated = null, double Progress = 0,
    long Checkpoints = 0, long SavedUpdates = 0, int Sessions = 0, string? Error = null, bool IsBadInput = false)
{
    public bool IsOver() => Phase is RunPhase.Absent or RunPhase.Finished or RunPhase.Stopped or RunPhase.Failed;

    public RunStatus After(IReadOnlyList<HistoryPoint> history) =>
        this with { Latest = history.Count > 0 ? history[^1] : null, Evaluated = history.LastOrDefault(point => point.FailureRate is not null) };
}

/// <summary>One training run, keyed by its name. On a cluster it is started, resumed and deleted through the <see cref="IRosterGrain"/>.</summary>
/// <remarks>Any call wakes a run whose silo has died, and it goes on from its last checkpoint.</remarks>
internal interface IRunGrain : IGrainWithStringKey
{
    /// <summary>Starts training, from a checkpoint if one is given, and returns at once. A run that is under way is left alone.</summary>
    Task StartAsync([Immutable] RunRequest request, [Immutable] Checkpoint? earlier);

    /// <summary>Starts a run that was stopped or has failed, with a new time limit or none. Any other is left alone.</summary>
    Task ResumeAsync(double? seconds);

    [AlwaysInterleave]
    [return: Immutable]
    Task<RunStatus> GetStatusAsync();

    /// <summary>Asks the run to end with its best so far, and returns at once.</summary>
    Task StopAsync();

    /// <summary>The run as of its last checkpoint; null before the first.</summary>
    [AlwaysInterleave]
    [return: Immutable]
    Task<RunData?> FetchAsync();

    /// <summary>Forgets a run that is over.</summary>
    Task DeleteAsync();
}
