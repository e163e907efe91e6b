using System.Globalization;
using PbnStac.Grains.Interfaces;
using PbnStac.Grains.Records;
using PbnStac.Models;
using PbnStac.Storage;
using PbnStac.Storage.Formats;
using StackExchange.Redis;

namespace PbnStac.Silo.Redis;

/// <summary>Keeps a cluster's runs in Redis, laid out as <see cref="StoreScripts"/> says.</summary>
internal sealed class RedisStore(ClusterRedis redis) : IRecordStore
{
    // A run under way holds two checkpoints while it replaces one. A small Redis sets aside only a share of its memory for that.
    private const long RoomForRun = 2L * ClusterLimits.CheckpointBytes, RunsThatFillSmallRedis = 10;

    private const string HowToMakeRoom = "Make room with 'pbnstac delete', or raise its maxmemory";

    public bool IsDurable => true;

    // Where Orleans's grain storage put the records of 0.1.0.
    public static RedisKey RecordKey(string key) => $"{ClusterRedis.ClusterName}/state/{key}/state";

    public static RedisKey PartKey(string id) => $"{ClusterRedis.ClusterName}/parts/{id}";

    public static RedisKey LeaseKey(string id) => PartKey(id).Append("/lease");

    public async Task<TaggedRecord?> ReadAsync(string key)
    {
        RedisValue[] fields = await AnswerAsync(redis.Database.HashGetAsync(RecordKey(key), ["etag", "data"]));
        return fields[1].IsNull ? null : new TaggedRecord(fields[0]!, fields[1]!);
    }

    public async Task<bool> TryReplaceAsync(string key, string? tag, TaggedRecord? next, StoredPart[] added, StoredPart[] dropped)
    {
        RedisKey[] keys =
            [RecordKey(key), .. added.Select(part => PartKey(part.Id)), .. dropped.SelectMany(part => new[] { PartKey(part.Id), LeaseKey(part.Id) })];
        RedisValue[] values = [tag ?? "", next?.Tag ?? "", next?.Json ?? [], .. added.Select(part => (RedisValue)part.Pieces)];
        return (int)await RunAsync(StoreScripts.Replace, keys, values) switch
        {
            StoreScripts.Replaced => true,
            StoreScripts.OtherTag => false,
            _ => throw new OrleansException($"A part of {key} expired in Redis before it could be kept."),
        };
    }

    public async Task<StoredPart> PutAsync<T>(T value, bool isMoved = false, CancellationToken cancel = default) where T : class
    {
        string id = Guid.NewGuid().ToString("N");
        string script = isMoved ? SmallWrites.EvenIfFull + StoreScripts.PutPiece : StoreScripts.PutPiece;
        Task SendAsync(int number, ReadOnlyMemory<byte> piece)
        {
            cancel.ThrowIfCancellationRequested();
            return RunAsync(script, [PartKey(id)], [number, piece]);
        }

        try
        {
            // It has a thread of its own, since it blocks while the pieces are on their way.
            return await Task.Factory.StartNew(() => Write(id, value, SendAsync), cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        catch (Exception refusal) when (refusal is InputException or OperationCanceledException)
        {
            await DiscardAsync(id);
            throw;
        }
    }

    public async Task<T?> GetAsync<T>(StoredPart part, CancellationToken cancel = default) where T : class
    {
        byte[]? json = await ReadPiecesAsync(part, cancel);
        return json is null ? null : await Task.Run(() => ClusterRecord.Parse<T>(json, part.Version, $"parts/{part.Id}"), cancel);
    }

    /// <summary>Frees a part that no record has come to name. Never fails, since the part would expire anyway.</summary>
    public async Task DiscardAsync(string id) =>
        await ((Task)RunAsync(StoreScripts.Discard, [PartKey(id)], [])).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    public async Task CheckRoomAsync(int runs)
    {
        Dictionary<string, string> memory = await AnswerAsync(redis.InfoAsync("memory"));
        long Bytes(string field) => long.Parse(memory.GetValueOrDefault(field, "0"), CultureInfo.InvariantCulture);

        long most = Bytes("maxmemory");
        long used = Bytes("used_memory") - Bytes("mem_not_counted_for_evict");
        long needed = runs * Math.Min(RoomForRun, most / RunsThatFillSmallRedis);
        if (most > 0 && used + needed > most)
            throw new InputException($"The cluster's Redis is full: {Megabytes(used)} of its {Megabytes(most)} are used, and the checkpoints of "
                + $"{(runs == 1 ? "a run" : $"{runs} runs")} under way need {Megabytes(needed)} more. {HowToMakeRoom}.");
    }

    private static string Megabytes(long bytes) => $"{bytes / (double)(1 << 20):#,0.#} MB";

    private static StoredPart Write<T>(string id, T value, Func<int, ReadOnlyMemory<byte>, Task> send)
    {
        var pieces = new PieceWriter(send, ClusterLimits.CheckpointBytes);
        JsonFormat.Current.Write(value, pieces);
        pieces.Complete();
        if (pieces.Bytes > ClusterLimits.CheckpointBytes)
            throw new InputException($"A cluster stores checkpoints of up to {Megabytes(ClusterLimits.CheckpointBytes)}, "
                + $"and this one needs {Megabytes(pieces.Bytes)}. Use a smaller network (--setting hidden=N).");
        return new StoredPart(id, JsonFormat.CurrentVersion, pieces.Pieces, (int)pieces.Bytes);
    }

    private async Task<byte[]?> ReadPiecesAsync(StoredPart part, CancellationToken cancel)
    {
        bool needsLease = part.Pieces > PieceWriter.PiecesAtOnce;
        byte[] json = new byte[part.Bytes];
        int filled = 0;
        foreach (int[] numbers in Enumerable.Range(0, part.Pieces).Chunk(PieceWriter.PiecesAtOnce))
        {
            cancel.ThrowIfCancellationRequested();
            Task renewal = needsLease ? RunAsync(StoreScripts.RenewLease, [PartKey(part.Id), LeaseKey(part.Id)], []) : Task.CompletedTask;
            RedisValue[] pieces = await AnswerAsync(redis.Database.HashGetAsync(PartKey(part.Id), [.. numbers.Select(number => (RedisValue)number)]));
            await renewal;
            foreach (byte[]? piece in pieces)
            {
                if (piece is null || filled + piece.Length > json.Length) return null;
                piece.CopyTo(json, filled);
                filled += piece.Length;
            }
        }
        if (needsLease) await AnswerAsync(redis.Database.KeyDeleteAsync(LeaseKey(part.Id)));
        return json;
    }

    private Task<RedisResult> RunAsync(string script, RedisKey[] keys, RedisValue[] values) =>
        AnswerAsync(redis.Database.ScriptEvaluateAsync(script, keys, values));

    // The library's own exceptions cannot travel to a caller in another process.
    private static async Task<T> AnswerAsync<T>(Task<T> command)
    {
        try
        {
            return await command.ConfigureAwait(false);
        }
        catch (RedisServerException refusal) when (refusal.Message.Contains("OOM ", StringComparison.Ordinal))
        {
            throw new InputException($"The cluster's Redis is full. What it held before is kept. {HowToMakeRoom}, and resume the run.");
        }
        catch (Exception failure) when (failure is RedisException or TimeoutException)
        {
            throw new OrleansException($"Redis failed: {failure.Message}");
        }
    }
}
