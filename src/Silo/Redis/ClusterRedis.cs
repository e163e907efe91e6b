using Orleans.Clustering.Redis;
using Orleans.Configuration;
using PbnStac.Models;
using PbnStac.Silo.Access;
using StackExchange.Redis;

namespace PbnStac.Silo.Redis;

/// <summary>A process's one connection to the Redis that holds a cluster's membership, grain directory and runs. It reconnects by itself.</summary>
internal sealed class ClusterRedis : IAsyncDisposable
{
    public const string ClusterName = "pbnstac";

    private readonly ConnectionMultiplexer connection;
    private int reconnections;

    private ClusterRedis(ConnectionMultiplexer connection, ConfigurationOptions options)
    {
        this.connection = connection;
        Options = options;
        connection.ConnectionRestored += (_, _) => Interlocked.Increment(ref reconnections);
    }

    public int Reconnections => Volatile.Read(ref reconnections);

    public ConfigurationOptions Options { get; }

    public bool IsConnected => connection.IsConnected;

    public IDatabase Database => connection.GetDatabase();

    /// <exception cref="InputException">The address is malformed, or the password or a certificate is missing or wrong.</exception>
    /// <exception cref="ClusterException">Redis does not answer.</exception>
    public static async Task<ClusterRedis> ConnectAsync(string address, Credentials credentials)
    {
        var (connection, options) = await RedisDialer.ConnectAsync(address, credentials);
        return new ClusterRedis(connection, options);
    }

    public static void Name(ClusterOptions options) => options.ClusterId = options.ServiceId = ClusterName;

    /// <summary>The silos that the membership table lists as active; some may have died since.</summary>
    public static async Task<MembershipEntry[]> ActiveSilosAsync(IMembershipTable table, CancellationToken cancel) =>
        [.. (await SilosAsync(table, cancel)).Where(silo => silo.Status == SiloStatus.Active)];

    public static async Task<MembershipEntry[]> SilosAsync(IMembershipTable table, CancellationToken cancel)
    {
        await table.InitializeMembershipTableAsync(tryInitTableVersion: true, cancel);
        return [.. (await table.ReadAllAsync(cancel)).Members.Select(member => member.Item1)];
    }

    /// <summary>The connection for Orleans's providers.</summary>
    public Task<(IConnectionMultiplexer Multiplexer, bool IsShared)> ShareAsync() => Task.FromResult((SmallWrites.Allow(connection), true));

    public void Configure(RedisClusteringOptions options) => (options.ConfigurationOptions, options.CreateMultiplexer) = (Options, _ => ShareAsync());

    /// <summary>The fields of a section of INFO. A managed Redis may tell none.</summary>
    public async Task<Dictionary<string, string>> InfoAsync(string section)
    {
        try
        {
            string text = (await Database.ScriptEvaluateAsync("return redis.call('INFO', ARGV[1])", values: [section])).ToString();
            return text.Split("\r\n").Select(line => line.Split(':', 2)).Where(field => field.Length == 2)
                .ToDictionary(field => field[0], field => field[1]);
        }
        catch (RedisServerException)
        {
            return [];
        }
    }

    /// <summary>How Redis is set up in ways that can lose runs.</summary>
    public async Task<List<string>> HazardsAsync()
    {
        List<string> hazards = [];
        if ((await InfoAsync("persistence")).GetValueOrDefault("aof_enabled") == "0")
            hazards.Add("Redis runs without 'appendonly yes', so a crash of it loses runs");
        Dictionary<string, string> memory = await InfoAsync("memory");
        if (memory.GetValueOrDefault("maxmemory") == "0")
            hazards.Add("Redis runs without 'maxmemory', so it takes runs until its machine's memory is used up");
        else if (memory.GetValueOrDefault("maxmemory_policy")?.StartsWith("allkeys", StringComparison.Ordinal) == true)
            hazards.Add("Redis runs without 'maxmemory-policy noeviction', so it deletes runs when it is full");
        return hazards;
    }

    public ValueTask DisposeAsync() => connection.DisposeAsync();
}
