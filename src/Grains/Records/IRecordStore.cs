using PbnStac.Storage;

namespace PbnStac.Grains.Records;

/// <summary>A record's bytes, with a tag that is new at every write.</summary>
internal sealed record TaggedRecord(string Tag, byte[] Json);

/// <summary>Small records that are replaced in one step, and the large parts that they name.</summary>
/// <remarks>A store that is away throws <see cref="OrleansException"/>. A write that ends so may have been made all the same.</remarks>
internal interface IRecordStore
{
    /// <summary>Whether what is stored outlives this process.</summary>
    bool IsDurable { get; }

    Task<TaggedRecord?> ReadAsync(string key);

    /// <summary>Replaces a record and frees the parts that it no longer names. This works in a full store too.</summary>
    /// <param name="key">The record's key.</param>
    /// <param name="tag">The tag that it must have; null if it must not exist.</param>
    /// <param name="next">Null deletes it.</param>
    /// <param name="added">Parts that are kept from now on.</param>
    /// <param name="dropped">Parts that are no longer needed.</param>
    /// <returns>False, with nothing changed, if the tag is another.</returns>
    Task<bool> TryReplaceAsync(string key, string? tag, TaggedRecord? next, StoredPart[] added, StoredPart[] dropped);

    /// <summary>Stores a part, which expires unless a record names it soon.</summary>
    /// <param name="value">What to store.</param>
    /// <param name="isMoved">Whether a record that is about to be replaced holds the same, so that even a full store may take it.</param>
    /// <param name="cancel">Gives up, and leaves nothing.</param>
    /// <exception cref="Models.InputException">It is too large, or the store is full.</exception>
    Task<StoredPart> PutAsync<T>(T value, bool isMoved = false, CancellationToken cancel = default) where T : class;

    /// <summary>Null for a part that has been freed.</summary>
    Task<T?> GetAsync<T>(StoredPart part, CancellationToken cancel = default) where T : class;

    /// <exception cref="Models.InputException">There is no room for the checkpoints of so many runs under way.</exception>
    Task CheckRoomAsync(int runs);
}
