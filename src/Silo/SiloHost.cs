using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PbnStac.Grains;
using PbnStac.Silo.Access;

namespace PbnStac.Silo;

/// <summary>A silo as a process of its own, in a cluster that meets in Redis.</summary>
internal static partial class SiloHost
{
    /// <summary>The longest that a silo takes to stop: half for the checkpoints, half for leaving the cluster.</summary>
    public static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(40);

    /// <summary>Serves until <paramref name="stop"/> is signalled, then saves its runs and leaves.</summary>
    /// <param name="wanted">The settings.</param>
    /// <param name="joined">Is told the addresses in use, once the silo is a member.</param>
    /// <param name="stop">The signal to leave.</param>
    /// <exception cref="Models.InputException">The settings are unsafe or unusable, or the cluster refuses this silo.</exception>
    /// <exception cref="ClusterException">Redis does not answer, or has lost the cluster.</exception>
    public static async Task RunAsync(SiloSettings wanted, Action<SiloSettings> joined, CancellationToken stop)
    {
        var credentials = new Credentials(isSilo: true, Environment.GetEnvironmentVariable);
        SiloSettings settings = wanted.Settled(credentials.HasToken);
        await using ClusterRedis redis = await ClusterRedis.ConnectAsync(settings.Redis, credentials);
        await using WebApplication app = Build(settings, redis, credentials);
        ILogger logger = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(SiloHost));

        // Where no silo answers, this one is the first, or the first to come back.
        await Admission.KnockAsync(await ClusterRedis.ActiveSilosAsync(app.Services.GetRequiredService<IMembershipTable>(), stop), credentials, stop);
        if (await redis.IsForgetfulAsync()) LogForgetful(logger);
        if (!IPAddress.IsLoopback(settings.Listen) && credentials.RedisPassword is null) LogOpenRedis(logger, Credentials.RedisPasswordVariable);

        await app.StartAsync(stop);
        app.Services.GetRequiredService<TrainingMetrics>();
        LogJoined(logger, settings.Duty.Role, settings.Advertise!, settings.SiloPort, settings.MetricsPort);
        joined(settings);
        await ServeAsync(app.Services, redis, stop);

        await app.Services.GetRequiredService<ActiveRuns>().LeaveAllAsync().WaitAsync(LongestStop / 2, CancellationToken.None)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await app.StopAsync(LongestStop / 2);
    }

    // After Redis has come back without its data no client could find this silo, and only a new start mends that.
    private static async Task ServeAsync(IServiceProvider services, ClusterRedis redis, CancellationToken stop)
    {
        SiloAddress own = services.GetRequiredService<ILocalSiloDetails>().SiloAddress;
        for (int confirmed = 0; !stop.IsCancellationRequested; await Task.Delay(TimeSpan.FromSeconds(1), stop)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing))
        {
            int reconnections = redis.Reconnections;
            if (reconnections == confirmed) continue;
            try
            {
                if (!(await ClusterRedis.ActiveSilosAsync(services.GetRequiredService<IMembershipTable>(), CancellationToken.None)).Any(silo =>
                    silo.SiloAddress.Equals(own)))
                    throw new ClusterException("Redis has come back without this silo in its list, so it has lost data. "
                        + "Run it with 'appendonly yes', and start the silo again.");
                confirmed = reconnections;
            }
            catch (Exception failure) when (ClusterClient.IsOutage(failure))
            {
                // It is still loading, or away again.
            }
        }
    }

    private static WebApplication Build(SiloSettings settings, ClusterRedis redis, Credentials credentials)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(settings.Listen, settings.MetricsPort));
        builder.Services.AddSingleton<IHostLifetime, CallerOwnsSignals>();
        builder.AddMonitoring();
        builder.UseOrleans(silo => silo.AddTraining(settings.Duty).JoinCluster(settings, redis, credentials));
        WebApplication app = builder.Build();
        app.MapMonitoring(redis);
        return app;
    }

    [LoggerMessage(Level = LogLevel.Information, Message = "Joined as {Role} at {Address}:{Port}, with metrics on port {MetricsPort}")]
    private static partial void LogJoined(ILogger logger, Grains.Interfaces.Role role, IPAddress address, int port, int metricsPort);

    [LoggerMessage(Level = LogLevel.Warning, Message = "Redis runs without 'appendonly yes', so a crash of it loses runs")]
    private static partial void LogForgetful(ILogger logger);

    [LoggerMessage(Level = LogLevel.Warning, Message = "Redis has no password ({Variable}), so whoever reaches it can read and change every run")]
    private static partial void LogOpenRedis(ILogger logger, string variable);
}
