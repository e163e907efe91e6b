using Orleans.Storage;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner.Runs;
using PbnStac.Models;

namespace PbnStac.Grains;

/// <summary>What grain storage is given: bytes that are already in their versioned form.</summary>
internal sealed record StoredBytes(byte[] Json);

/// <summary>A grain's value, replaced whole in grain storage before anyone sees the change. Any thread may use it.</summary>
/// <remarks>
/// Orleans may for a moment have two activations of a grain. Once one has written, the other's writes throw <see cref="InconsistentStateException"/>.
/// </remarks>
/// <param name="storage">Null on an embedded silo, where the run folder is the store.</param>
/// <param name="grain">The owner.</param>
internal sealed class Stored<T>(IGrainStorage? storage, GrainId grain)
    where T : class
{
    public const int Version = 1;

    private const string StateName = "state";

    private readonly Guid writer = Guid.NewGuid();
    private Task lastChange = Task.CompletedTask;
    private string? tag;
    private volatile T? value;

    public T? Value => value;

    public bool IsDurable => storage is not null;

    /// <exception cref="InputException">It was stored by a later release.</exception>
    public async Task LoadAsync()
    {
        if (storage is null || await ReadAsync() is not { RecordExists: true } found) return;
        if (Wire.Read<Header>(found.State!.Json).Version is > Version and int newer)
            throw new InputException(
                $"The cluster holds {grain} in a newer format (version {newer}; this release reads up to {Version}). Upgrade the silos.");
        (value, tag) = (Wire.Read<Envelope>(found.State!.Json).Value, found.ETag);
    }

    /// <param name="change">Gives the new value, or null to delete it.</param>
    public async Task ChangeAsync(Func<T?, T?> change)
    {
        var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await Interlocked.Exchange(ref lastChange, turn.Task);
        try
        {
            T? next = change(value);
            if (storage is not null) await Task.Run(() => WriteAsync(next));
            value = next;
        }
        finally
        {
            turn.SetResult();
        }
    }

    private async Task WriteAsync(T? next)
    {
        byte[] json = next is null ? [] : Wire.Write(new Envelope(Version, writer, next));
        if (json.Length > ClusterLimits.StoredBytes)
            throw new InputException($"A cluster stores up to {ClusterLimits.StoredBytes >> 20} MB for a run, "
                + $"and this one needs {json.Length >> 20} MB. Use a smaller network (--setting hidden=N).");
        var state = new GrainState<StoredBytes>(new(json), tag);
        Task Put() => next is null ? storage!.ClearStateAsync(StateName, grain, state) : storage!.WriteStateAsync(StateName, grain, state);
        try
        {
            await Put();
        }
        catch (InconsistentStateException)
        {
            // A write whose answer was lost has changed the tag, though no one else has written.
            GrainState<StoredBytes> found = await ReadAsync();
            if (!found.RecordExists || Wire.Read<Header>(found.State!.Json).Writer != writer) throw;
            state.ETag = found.ETag;
            await Put();
        }
        tag = next is null ? null : state.ETag;
    }

    private async Task<GrainState<StoredBytes>> ReadAsync()
    {
        var state = new GrainState<StoredBytes>(new([]));
        await storage!.ReadStateAsync(StateName, grain, state);
        return state;
    }

    private sealed record Header(int Version, Guid Writer = default);

    private sealed record Envelope(int Version, Guid Writer, T Value);
}
