using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Serialization;
using PbnStac.Control.Screens;
using PbnStac.Grains.Interfaces;
using PbnStac.Grains.Records;
using PbnStac.Models;
using PbnStac.Silo.Access;
using PbnStac.Silo.Redis;
using PbnStac.Storage;

namespace PbnStac.Silo;

/// <summary>A connection to a cluster, which finds the silos again when they come back.</summary>
internal sealed class ClusterClient(IHost host, ClusterRedis redis, SiloDuty[] silos) : IAsyncDisposable
{
    private static readonly TimeSpan LongestStart = TimeSpan.FromMinutes(1), LongestClose = TimeSpan.FromSeconds(1);

    private readonly RedisStore store = new(redis);

    public IRosterGrain Roster => Grains.GetGrain<IRosterGrain>(0);

    /// <summary>The threads of the simulator silos, when the connection was made.</summary>
    public int SimulatorThreads => silos.Where(silo => silo.Role.HasFlag(Role.Simulator)).Sum(silo => silo.Threads);

    private IGrainFactory Grains => host.Services.GetRequiredService<IGrainFactory>();

    /// <exception cref="InputException">This process is refused.</exception>
    /// <exception cref="ClusterException">Redis or the silos do not answer.</exception>
    public static async Task<ClusterClient> ConnectAsync(string address, Credentials credentials)
    {
        // Redis and the knock have short limits of their own. A cluster that has answered both is given time.
        using var limit = new CancellationTokenSource(LongestStart);
        ClusterRedis redis = await ClusterRedis.ConnectAsync(address, credentials);
        IHost host = Build(redis, credentials);
        try
        {
            MembershipEntry[] silos = await ClusterRedis.ActiveSilosAsync(host.Services.GetRequiredService<IMembershipTable>(), limit.Token);
            if (silos.Length == 0)
                throw new ClusterException(
                    $"The cluster cannot be reached: Redis at {address} lists no silo. Start one with 'pbnstac silo --redis {address}'.");
            if (!await Admission.KnockAsync(silos, credentials, limit.Token)) throw Silent(address, null);
            SiloDuty[] duties = [.. silos.Select(silo => SiloDuty.Of(silo.SiloName))];
            await Releases.CheckAsync(silos, address, credentials, limit.Token);
            if (!duties.Any(silo => silo.Role.HasFlag(Role.Learner)))
                throw new ClusterException($"The cluster at {address} has no learner silo. Start one with --role learner or --role all.");
            await host.StartAsync(limit.Token).WaitAsync(limit.Token);
            return new ClusterClient(host, redis, duties);
        }
        catch (Exception failure)
        {
            await redis.DisposeAsync();
            if (failure is OperationCanceledException || IsOutage(failure)) throw Silent(address, failure);
            throw;
        }
    }

    /// <summary>Whether a call failed for want of a silo or of Redis, and may succeed later.</summary>
    public static bool IsOutage(Exception failure) =>
        failure is OrleansException or TimeoutException or UnavailableExceptionFallbackException
            || failure.GetType().Name.StartsWith("Redis", StringComparison.Ordinal);

    public IRunGrain Run(string name) => Grains.GetGrain<IRunGrain>(RunName.Checked(name));

    /// <summary>Workers on the simulator silos, for one screen.</summary>
    public ScreenWorkers Screen(ScreenSetup setup, Action<string> warn) =>
        new(Grains, host.Services.GetRequiredService<IMembershipTable>(), setup, warn);

    /// <summary>As <see cref="IRosterGrain.SubmitAsync"/>. The checkpoint goes straight to Redis, so that it holds up no silo.</summary>
    public async Task<string> SubmitAsync(string name, bool mayRename, RunRequest request, Checkpoint? earlier)
    {
        SavedCheckpoint? saved = earlier is null ? null : SavedCheckpoint.Of(earlier, await store.PutAsync(earlier));
        try
        {
            return await Roster.SubmitAsync(name, mayRename, request, saved);
        }
        catch (InputException) when (saved is not null)
        {
            await store.DiscardAsync(saved.Part.Id);
            throw;
        }
    }

    /// <summary>The run as of its last checkpoint, straight from Redis; null before the first.</summary>
    public async Task<RunData?> FetchAsync(string name, CancellationToken cancel = default) =>
        (await new RunRecord(store, RunName.Checked(name)).ReadAsync(cancel))?.Data();

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync().WaitAsync(LongestClose).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await redis.DisposeAsync();
    }

    private static ClusterException Silent(string address, Exception? cause) =>
        new($"The cluster cannot be reached: no silo that Redis at {address} lists is answering. "
            + "They have stopped, or their addresses cannot be reached from here.", cause);

    private static IHost Build(ClusterRedis redis, Credentials credentials)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        builder.Services.AddMessages().AddSingleton<IHostLifetime, CallerOwnsSignals>();
        builder.UseOrleansClient(client =>
        {
            if (credentials.Tls is { } tls) client.UseTls(tls.Configure);
            client.UseRedisClustering(redis.Configure)
                .Configure<ClusterOptions>(ClusterRedis.Name)
                .Configure<ClientConnectionOptions>(options =>
                    options.ConfigureConnection(connections => TokenGate.Outbound(connections, credentials.Handshake)))
                .Configure<GatewayOptions>(options => options.GatewayListRefreshPeriod = TimeSpan.FromSeconds(2))
                .Configure<ClientMessagingOptions>(options => options.MaxMessageBodySize = ClusterLimits.MessageBytes);
        });
        return builder.Build();
    }
}
