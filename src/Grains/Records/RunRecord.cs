using PbnStac.Storage;
using PbnStac.Storage.Formats;

namespace PbnStac.Grains.Records;

/// <summary>A run in the store. Only its small state is held in memory; its request, checkpoint and result are read when they are needed.</summary>
internal sealed class RunRecord(IRecordStore store, string name)
{
    private readonly Stored<RunState> stored = new(store, KeyOf(name), state => state.Parts());

    /// <summary>As this activation has read or last written it.</summary>
    public RunState? State => stored.Value;

    private string Key => KeyOf(name);

    public Task LoadAsync() => stored.LoadAsync();

    /// <summary>The whole run as the store has it now; null if there is none. It needs no <see cref="LoadAsync"/>.</summary>
    /// <exception cref="Models.InputException">It is damaged, or was stored by a later release.</exception>
    public async Task<StoredRun?> ReadAsync(CancellationToken cancel = default)
    {
        // A part that is gone has been replaced meanwhile, unless the record is still the same.
        string? triedTag = null;
        while (await store.ReadAsync(Key) is { } record)
        {
            if (record.Tag == triedTag) throw MissingPart();
            triedTag = record.Tag;
            RunState state = ClusterRecord.Read<RunState>(record.Json, Key);
            if (state.Request is null) return await Task.Run(() => Reidentification.Of(ClusterRecord.Read<StoredRun>(record.Json, Key)), cancel);
            if (await TryReadPartsAsync(state, cancel) is not { } run) continue;
            bool isOlder = state.Parts().Any(part => part.Version < JsonFormat.CurrentVersion);
            return isOlder ? await Task.Run(() => Reidentification.Of(run), cancel) : run;
        }
        return null;
    }

    /// <summary>The request, and the checkpoint that it can go on from, which is left unread.</summary>
    public async Task<(RunRequest Request, SavedCheckpoint? Checkpoint)> ReadRequestAsync()
    {
        await SplitIfWholeAsync();
        return (await store.GetAsync<RunRequest>(State!.Request!) ?? throw MissingPart(), State.Checkpoint);
    }

    public async Task<SavedCheckpoint> PutAsync(Checkpoint checkpoint, CancellationToken cancel = default) =>
        SavedCheckpoint.Of(checkpoint, await store.PutAsync(checkpoint, cancel: cancel));

    /// <summary>Null deletes the run.</summary>
    public Task ReplaceAsync(RunState? state) => stored.ChangeAsync(_ => state);

    public async Task ChangeAsync(Func<RunState, RunState> change)
    {
        await SplitIfWholeAsync();
        await stored.ChangeAsync(state => change(state!));
    }

    private static string KeyOf(string name) => $"run/{name}";

    private async Task<StoredRun?> TryReadPartsAsync(RunState state, CancellationToken cancel)
    {
        // The checkpoint comes first, since it is the part that is soon replaced.
        Checkpoint? checkpoint = state.Checkpoint is null ? null : await store.GetAsync<Checkpoint>(state.Checkpoint.Part, cancel);
        RunResult? result = state.Result is null ? null : await store.GetAsync<RunResult>(state.Result, cancel);
        RunRequest? request = await store.GetAsync<RunRequest>(state.Request!, cancel);
        if (request is null || (checkpoint is null && state.Checkpoint is not null) || (result is null && state.Result is not null)) return null;
        return new StoredRun(request, state.Status, checkpoint, state.Deadline, result, state.IsStopAsked, state.SessionsWithoutProgress);
    }

    /// <summary>Migrates a record of version 1. That waits for its first change, so that looking at a run or deleting it takes no room.</summary>
    private async Task SplitIfWholeAsync()
    {
        if (State is not { Request: null } || await ReadAsync() is not { } run) return;
        StoredPart request = await store.PutAsync(run.Request, isMoved: true);
        StoredPart? result = run.Result is null ? null : await store.PutAsync(run.Result, isMoved: true);
        SavedCheckpoint? checkpoint = run.Checkpoint is { } whole ? SavedCheckpoint.Of(whole, await store.PutAsync(whole, isMoved: true)) : null;
        await stored.ChangeAsync(state =>
            state is { Request: null } ? state with { Request = request, Checkpoint = checkpoint, Result = result } : state);
    }

    private Models.InputException MissingPart() =>
        ClusterRecord.Damaged(Key, "a part of it is missing. Redis must run with 'maxmemory-policy noeviction'");
}
