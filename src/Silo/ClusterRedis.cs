using System.Net;
using Orleans.Clustering.Redis;
using Orleans.Configuration;
using PbnStac.Models;
using PbnStac.Silo.Access;
using StackExchange.Redis;

namespace PbnStac.Silo;

/// <summary>A process's one connection to the Redis that holds a cluster's membership, grain directory and runs. It reconnects by itself.</summary>
internal sealed class ClusterRedis : IAsyncDisposable
{
    private const string ClusterName = "pbnstac";

    private static readonly TimeSpan LongestConnect = TimeSpan.FromSeconds(7), LongestPing = TimeSpan.FromSeconds(4);

    private readonly ConnectionMultiplexer connection;
    private int reconnections;

    private ClusterRedis(ConnectionMultiplexer connection, ConfigurationOptions options)
    {
        (this.connection, Options) = (connection, options);
        connection.ConnectionRestored += (_, _) => Interlocked.Increment(ref reconnections);
    }

    public int Reconnections => Volatile.Read(ref reconnections);

    public ConfigurationOptions Options { get; }

    public bool IsConnected => connection.IsConnected;

    /// <exception cref="InputException">The address is malformed, or the password is missing or wrong.</exception>
    /// <exception cref="ClusterException">Redis does not answer.</exception>
    public static async Task<ClusterRedis> ConnectAsync(string address, Credentials credentials)
    {
        var options = new ConfigurationOptions
        {
            EndPoints = { Parse(address) },
            Password = credentials.RedisPassword,
            AbortOnConnectFail = false,
            ConnectRetry = 1,
            ConnectTimeout = (int)LongestConnect.TotalMilliseconds,
            ReconnectRetryPolicy = new LinearRetry(1000),
            KeepAlive = 10,

            // The largest checkpoint needs this long on a slow network; while Redis is away, commands fail at once instead.
            AsyncTimeout = 20_000,
            BacklogPolicy = BacklogPolicy.FailFast,

            // Without publish and subscribe there is one socket, not two.
            CommandMap = CommandMap.Create(["SUBSCRIBE"], available: false),
        };
        ConnectionMultiplexer connection = await ConnectionMultiplexer.ConnectAsync(options);
        try
        {
            await connection.GetDatabase().PingAsync().WaitAsync(LongestPing);
            return new ClusterRedis(connection, options);
        }
        catch (Exception failure) when (failure is RedisException or TimeoutException)
        {
            await connection.CloseAsync(allowCommandsToComplete: false);
            string account = failure.ToString();
            throw account.Contains("AuthenticationFailure", StringComparison.Ordinal) || account.Contains("NOAUTH", StringComparison.Ordinal)
                ? new InputException($"Redis at {address} refused this process: {Credentials.RedisPasswordVariable} is "
                    + $"{(credentials.RedisPassword is null ? "not set" : "not its password")}.")
                : new ClusterException($"The cluster cannot be reached: no Redis answers at {address}.");
        }
    }

    public static void Name(ClusterOptions options) => options.ClusterId = options.ServiceId = ClusterName;

    /// <summary>The silos that the membership table lists as active; some may have died since.</summary>
    public static async Task<MembershipEntry[]> ActiveSilosAsync(IMembershipTable table, CancellationToken cancel)
    {
        await table.InitializeMembershipTableAsync(tryInitTableVersion: true, cancel);
        return [.. (await table.ReadAllAsync(cancel)).Members.Select(member => member.Item1).Where(silo => silo.Status == SiloStatus.Active)];
    }

    public Task<(IConnectionMultiplexer Multiplexer, bool IsShared)> ShareAsync() =>
        Task.FromResult<(IConnectionMultiplexer, bool)>((connection, true));

    public void Configure(RedisClusteringOptions options) => (options.ConfigurationOptions, options.CreateMultiplexer) = (Options, _ => ShareAsync());

    /// <summary>Whether Redis says that it keeps no log of its writes, and so would lose runs in a crash.</summary>
    public async Task<bool> IsForgetfulAsync()
    {
        try
        {
            return (await connection.GetDatabase().ScriptEvaluateAsync("return redis.call('INFO', 'persistence')")).ToString()
                .Contains("aof_enabled:0", StringComparison.Ordinal);
        }
        catch (RedisServerException)
        {
            // A managed Redis may not tell.
            return false;
        }
    }

    public ValueTask DisposeAsync() => connection.DisposeAsync();

    // The text is not repeated in the message, since a connection string may hold a password.
    private static EndPoint Parse(string address) =>
        address.All(c => char.IsAsciiLetterOrDigit(c) || ".-_:[]".Contains(c, StringComparison.Ordinal))
        && EndPointCollection.TryParse(address) is (IPEndPoint { Port: > 0 } or DnsEndPoint { Port: > 0 }) and var endPoint
            ? endPoint
            : throw new InputException(
                $"The cluster's Redis must be given as HOST:PORT, such as localhost:6379. Its password goes in {Credentials.RedisPasswordVariable}.");
}
