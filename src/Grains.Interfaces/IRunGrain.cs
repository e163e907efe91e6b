using Orleans.Concurrency;
using PbnStac.Learner.Runs;

namespace PbnStac.Grains.Interfaces;

internal enum RunPhase { Absent, Starting, Searching, Training, Evaluating, Finished, Stopped, Failed }

/// <summary>Where a run stands, as of its last round.</summary>
/// <param name="Phase">What it is doing.</param>
/// <param name="Latest">The newest point of its history.</param>
/// <param name="Evaluated">The newest point with an evaluation.</param>
/// <param name="Progress">A guess of the share that is done.</param>
/// <param name="Checkpoints">Rises whenever <see cref="IRunGrain.FetchAsync"/> has something newer.</param>
/// <param name="Error">Why it failed.</param>
/// <param name="IsBadInput">Whether the fault lies in what was asked.</param>
internal sealed record RunStatus(RunPhase Phase, HistoryPoint? Latest = null, HistoryPoint? Evaluated = null, double Progress = 0, long Checkpoints = 0, string? Error = null, bool IsBadInput = false)
{
    public bool IsOver() => Phase is RunPhase.Absent or RunPhase.Finished or RunPhase.Stopped or RunPhase.Failed;
}

/// <summary>One training run, keyed by its name.</summary>
internal interface IRunGrain : IGrainWithStringKey
{
    /// <summary>Starts training, from a checkpoint if one is given, and returns at once. A run that is under way is left alone.</summary>
    Task StartAsync([Immutable] RunRequest request, [Immutable] Checkpoint? earlier);

    [AlwaysInterleave]
    Task<RunStatus> GetStatusAsync();

    /// <summary>Asks the run to end with its best so far, and returns at once.</summary>
    Task StopAsync();

    /// <summary>The run as of its last checkpoint; null before the first.</summary>
    [return: Immutable]
    Task<RunData?> FetchAsync();
}
