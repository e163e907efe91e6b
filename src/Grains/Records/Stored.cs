using Orleans.Storage;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Grains.Records;

/// <summary>A grain's small value, replaced in the store before anyone sees the change. Any thread may use it.</summary>
/// <remarks>
/// Orleans may for a time have two activations of a grain. Once one has written, the other's writes throw <see cref="InconsistentStateException"/>.
/// </remarks>
/// <param name="store">Where it is kept.</param>
/// <param name="key">Its key there.</param>
/// <param name="partsOf">The parts that a value names, if it can name any.</param>
internal sealed class Stored<T>(IRecordStore store, string key, Func<T, StoredPart[]>? partsOf = null)
    where T : class
{
    private readonly Guid writer = Guid.NewGuid();
    private Task lastChange = Task.CompletedTask;
    private string? tag;
    private volatile T? value;

    public T? Value => value;

    /// <exception cref="InputException">It is damaged, or was stored by a later release.</exception>
    public async Task LoadAsync() => Adopt(await store.ReadAsync(key));

    /// <param name="change">Gives the new value, or null to delete it.</param>
    public async Task ChangeAsync(Func<T?, T?> change)
    {
        var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await Interlocked.Exchange(ref lastChange, turn.Task);
        try
        {
            while (true)
            {
                T? next = change(value);
                if (await TryWriteAsync(next)) return;

                // A write whose answer was lost has changed the tag, though no one else has written.
                TaggedRecord? found = await store.ReadAsync(key);
                bool isOwn = found is null ? next is null : ClusterRecord.WriterOf(found.Json) == writer;
                if (!isOwn) throw new InconsistentStateException($"Another silo has taken over {key}.");
                Adopt(found);
            }
        }
        finally
        {
            turn.SetResult();
        }
    }

    private async Task<bool> TryWriteAsync(T? next)
    {
        TaggedRecord? record = next is null ? null : new(Guid.NewGuid().ToString("N"), ClusterRecord.Write(next, writer));
        StoredPart[] before = PartsOf(value), after = PartsOf(next);
        if (!await store.TryReplaceAsync(key, tag, record, added: [.. after.Except(before)], dropped: [.. before.Except(after)])) return false;
        value = next;
        tag = record?.Tag;
        return true;
    }

    private StoredPart[] PartsOf(T? named) => named is null || partsOf is null ? [] : partsOf(named);

    private void Adopt(TaggedRecord? found)
    {
        value = found is null ? null : ClusterRecord.Read<T>(found.Json, key);
        tag = found?.Tag;
    }
}
