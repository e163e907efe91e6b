namespace PbnStac.Storage;

/// <summary>A run's state with all its parts read. Version 1 stored it as one record.</summary>
/// <param name="Request">What it was asked to do.</param>
/// <param name="Status">Where it stood when this was written.</param>
/// <param name="Checkpoint">Its last checkpoint.</param>
/// <param name="Deadline">When its time runs out, whatever happens to the silos until then.</param>
/// <param name="Result">How it ended.</param>
/// <param name="IsStopAsked">Whether it has been asked to end.</param>
/// <param name="SessionsWithoutProgress">The sessions since a checkpoint last held a new round.</param>
internal sealed record StoredRun(
    RunRequest Request, RunStatus Status, Checkpoint? Checkpoint, DateTimeOffset? Deadline,
    RunResult? Result = null, bool IsStopAsked = false, int SessionsWithoutProgress = 0)
{
    /// <summary>The run as a folder holds it; null before the first checkpoint.</summary>
    public RunData? Data() => Checkpoint is null ? null : new RunData(Request, Checkpoint, Result);
}
