using Orleans.Storage;
using PbnStac.Grains.Interfaces;
using PbnStac.Models;
using PbnStac.Storage;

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
        value = ClusterRecord.Read<T>(found.State!.Json, grain.ToString());
        tag = found.ETag;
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
        byte[] json = next is null ? [] : ClusterRecord.Write(next, writer);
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
            if (!found.RecordExists || ClusterRecord.WriterOf(found.State!.Json) != writer) throw;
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
}
