namespace PbnStac.Storage;

/// <summary>A large value that is stored apart from the record that names it, in pieces. It never changes.</summary>
/// <param name="Id">Unique among all parts.</param>
/// <param name="Version">The version of its JSON, which may be older than its record's.</param>
/// <param name="Pieces">The number of its pieces.</param>
/// <param name="Bytes">Their size in all.</param>
internal sealed record StoredPart(string Id, int Version, int Pieces, int Bytes);

/// <summary>A stored checkpoint, and what a run's status says of it.</summary>
internal sealed record SavedCheckpoint(StoredPart Part, long Round, long Updates, HistoryPoint? Latest, HistoryPoint? Evaluated)
{
    public static SavedCheckpoint Of(Checkpoint checkpoint, StoredPart part)
    {
        RunStatus status = new RunStatus(RunPhase.Training).After(checkpoint.History);
        return new(part, checkpoint.Round, checkpoint.Trainer.Updates, status.Latest, status.Evaluated);
    }

    public RunStatus Describe(RunStatus status) => status with { SavedUpdates = Updates, Latest = Latest, Evaluated = Evaluated };
}

/// <summary>The small, changing record of a run. Its members are those of <see cref="StoredRun"/>, with the large ones stored as parts.</summary>
/// <remarks>A record of version 1 holds the whole run and has no parts, not even <see cref="Request"/>.</remarks>
internal sealed record RunState(
    StoredPart? Request, RunStatus Status, SavedCheckpoint? Checkpoint, DateTimeOffset? Deadline,
    StoredPart? Result = null, bool IsStopAsked = false, int SessionsWithoutProgress = 0)
{
    public StoredPart[] Parts() => [.. new[] { Request, Checkpoint?.Part, Result }.OfType<StoredPart>()];

    public RunState With(SavedCheckpoint checkpoint, RunStatus status) => this with
    {
        Checkpoint = checkpoint,
        Status = checkpoint.Describe(status) with { Checkpoints = Status.Checkpoints + 1 },
        SessionsWithoutProgress = checkpoint.Round > (Checkpoint?.Round ?? 0) ? 0 : SessionsWithoutProgress,
    };
}
