namespace PbnStac.Storage;

/// <summary>All that a cluster keeps of a run.</summary>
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
    public StoredRun With(Checkpoint checkpoint, RunStatus status) => this with
    {
        Checkpoint = checkpoint,
        Status = status.After(checkpoint.History) with { Checkpoints = Status.Checkpoints + 1, SavedUpdates = checkpoint.Trainer.Updates },
        SessionsWithoutProgress = checkpoint.Round > (Checkpoint?.Round ?? 0) ? 0 : SessionsWithoutProgress,
    };
}
