namespace PbnStac.Silo.Redis;

/// <summary>The Lua scripts of <see cref="RedisStore"/>. Redis runs each in one step.</summary>
/// <remarks>
/// A record is a hash of <c>etag</c> and <c>data</c>, and a part is a hash of numbered pieces. A part expires unless a record names it,
/// so a writer that dies leaves nothing behind. A part that is replaced while someone reads it stays until that reader has done.
/// </remarks>
internal static class StoreScripts
{
    public const int Replaced = 0, OtherTag = 1, PartExpired = 2;

    // From the last piece that was written or read. Both must outlast a command's timeout; longer keeps garbage for longer.
    private const string WriterSeconds = "120", ReaderSeconds = "30";

    /// <summary>Keys: the record, the added parts, then each dropped part and its readers' lease. Arguments: the tag, the new tag and
    /// data (empty to delete), then each added part's number of pieces.</summary>
    public const string Replace = $"""
        if (redis.call('HGET', KEYS[1], 'etag') or '') ~= ARGV[1] then return 1 end
        local added = #ARGV - 3
        for i = 1, added do
          if redis.call('HLEN', KEYS[1 + i]) ~= tonumber(ARGV[3 + i]) then return 2 end
        end
        {SmallWrites.EvenIfFull}
        if ARGV[2] == '' then redis.call('DEL', KEYS[1]) else redis.call('HSET', KEYS[1], 'etag', ARGV[2], 'data', ARGV[3]) end
        for i = 1, added do redis.call('PERSIST', KEYS[1 + i]) end
        for i = 2 + added, #KEYS, 2 do
          if redis.call('EXISTS', KEYS[i + 1]) == 1 then redis.call('EXPIRE', KEYS[i], {ReaderSeconds}) else redis.call('DEL', KEYS[i]) end
        end
        return 0
        """;

    /// <summary>Key: the part. Arguments: the piece's number and bytes.</summary>
    public const string PutPiece = $"""
        redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
        redis.call('EXPIRE', KEYS[1], {WriterSeconds})
        """;

    /// <summary>Keys: the part and its readers' lease.</summary>
    public const string RenewLease = $"""
        {SmallWrites.EvenIfFull}
        redis.call('SET', KEYS[2], '', 'EX', {ReaderSeconds})
        if redis.call('TTL', KEYS[1]) >= 0 then redis.call('EXPIRE', KEYS[1], {ReaderSeconds}) end
        """;

    /// <summary>Key: a part, which is deleted unless a record names it.</summary>
    public const string Discard = "if redis.call('TTL', KEYS[1]) >= 0 then redis.call('DEL', KEYS[1]) end";
}
