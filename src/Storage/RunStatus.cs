namespace PbnStac.Storage;

internal enum RunPhase { Absent, Starting, Waiting, Searching, Training, Evaluating, Finished, Stopped, Failed }

/// <summary>Where a run stands, as of its last round.</summary>
/// <param name="Phase">What it is doing; <see cref="RunPhase.Waiting"/> while the cluster has no simulator silo.</param>
/// <param name="Latest">The newest point of its history.</param>
/// <param name="Evaluated">The newest point with an evaluation.</param>
/// <param name="Progress">A guess of the share that is done.</param>
/// <param name="Checkpoints">Rises whenever there is something newer to fetch.</param>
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

/// <summary>One line of a list of runs.</summary>
internal sealed record RunEntry(string Name, string Model, RunStatus Status);
