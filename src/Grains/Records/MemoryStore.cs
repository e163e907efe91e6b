using System.Collections.Concurrent;
using PbnStac.Storage;
using PbnStac.Storage.Formats;

namespace PbnStac.Grains.Records;

/// <summary>The store of an embedded silo, whose runs last in their folders. It holds parts as the objects that they are.</summary>
internal sealed class MemoryStore : IRecordStore
{
    private readonly Dictionary<string, TaggedRecord> records = [];
    private readonly ConcurrentDictionary<string, object> parts = [];
    private readonly Lock gate = new();

    public bool IsDurable => false;

    public Task<TaggedRecord?> ReadAsync(string key)
    {
        lock (gate) return Task.FromResult(records.GetValueOrDefault(key));
    }

    public Task<bool> TryReplaceAsync(string key, string? tag, TaggedRecord? next, StoredPart[] added, StoredPart[] dropped)
    {
        lock (gate)
        {
            if (records.GetValueOrDefault(key)?.Tag != tag) return Task.FromResult(false);
            if (next is null) records.Remove(key);
            else records[key] = next;
            foreach (StoredPart part in dropped) parts.TryRemove(part.Id, out _);
            return Task.FromResult(true);
        }
    }

    public Task<StoredPart> PutAsync<T>(T value, bool isMoved = false, CancellationToken cancel = default) where T : class
    {
        var part = new StoredPart(Guid.NewGuid().ToString("N"), JsonFormat.CurrentVersion, Pieces: 0, Bytes: 0);
        parts[part.Id] = value;
        return Task.FromResult(part);
    }

    public Task<T?> GetAsync<T>(StoredPart part, CancellationToken cancel = default) where T : class =>
        Task.FromResult((T?)parts.GetValueOrDefault(part.Id));

    public Task CheckRoomAsync(int runs) => Task.CompletedTask;
}
