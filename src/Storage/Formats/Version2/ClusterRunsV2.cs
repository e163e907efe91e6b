namespace PbnStac.Storage.Formats.Version2;

// Once released, the names and order of these records' members never change.

internal sealed record PartV2(string Id, int Version, int Pieces, int Bytes);

internal sealed record SavedCheckpointV2(StoredPart Part, long Round, long Updates, HistoryPoint? Latest, HistoryPoint? Evaluated);

internal sealed record RunStateV2(
    StoredPart? Request, RunStatus Status, SavedCheckpoint? Checkpoint, DateTimeOffset? Deadline,
    StoredPart? Result, bool IsStopAsked, int SessionsWithoutProgress);

/// <summary>How version 2 stores a run on a cluster: a small record that names its parts.</summary>
internal static class ClusterRunsV2
{
    public static Mapping[] Mappings =>
    [
        Mapping.Of<StoredPart, PartV2>(
            part => new(part.Id, part.Version, part.Pieces, part.Bytes),
            stored => new(stored.Id, stored.Version, stored.Pieces, stored.Bytes)),
        Mapping.Of<SavedCheckpoint, SavedCheckpointV2>(
            saved => new(saved.Part, saved.Round, saved.Updates, saved.Latest, saved.Evaluated),
            stored => new(stored.Part, stored.Round, stored.Updates, stored.Latest, stored.Evaluated)),
        Mapping.Of<RunState, RunStateV2>(
            run => new(run.Request, run.Status, run.Checkpoint, run.Deadline, run.Result, run.IsStopAsked, run.SessionsWithoutProgress),
            stored => new(
                stored.Request, stored.Status, stored.Checkpoint, stored.Deadline, stored.Result, stored.IsStopAsked,
                stored.SessionsWithoutProgress)),
    ];
}
