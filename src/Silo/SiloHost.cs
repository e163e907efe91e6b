using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PbnStac.Grains;
using PbnStac.Silo.Access;
using PbnStac.Silo.Redis;

namespace PbnStac.Silo;

/// <summary>A silo as a process of its own, in a cluster that meets in Redis.</summary>
internal sealed partial class SiloHost(SiloSettings settings, ClusterRedis redis, Credentials credentials)
{
    /// <summary>The longest that a silo takes to stop: half for the checkpoints, half for leaving the cluster.</summary>
    public static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(40);

    // For a silo that was declared dead. Longer lets it save a large run that no other has taken over, but it is away for longer.
    private static readonly TimeSpan LongestSaveWhenDead = TimeSpan.FromSeconds(5);

    /// <summary>Serves until <paramref name="stop"/> is signalled, then saves its runs and leaves. If it is declared dead, it joins anew.</summary>
    /// <param name="wanted">The settings.</param>
    /// <param name="credentials">What lets it in.</param>
    /// <param name="joined">Is told the addresses in use, once the silo is first a member.</param>
    /// <param name="stop">The signal to leave.</param>
    /// <returns>False if it could not go on, and has logged why.</returns>
    /// <exception cref="Models.InputException">The settings are unsafe or unusable, or the cluster refuses this silo.</exception>
    /// <exception cref="ClusterException">Redis does not answer, or the cluster is of another release.</exception>
    public static async Task<bool> RunAsync(SiloSettings wanted, Credentials credentials, Action<SiloSettings> joined, CancellationToken stop)
    {
        SiloSettings settings = wanted.Settled(credentials.HasToken);
        await using ClusterRedis redis = await ClusterRedis.ConnectAsync(settings.Redis, credentials);
        var host = new SiloHost(settings, redis, credentials);

        Departure departure = await host.ServeAsync(() => joined(settings), stop);
        while (departure == Departure.DeclaredDead && !stop.IsCancellationRequested) departure = await host.ServeAsync(joined: null, stop);
        return departure != Departure.Failed;
    }

    /// <summary>One time as a member. Orleans takes no dead silo back, so each has a host of its own.</summary>
    /// <param name="joined">Null when it joins again, where a failure goes to the log.</param>
    /// <param name="stop">The signal to leave.</param>
    private async Task<Departure> ServeAsync(Action? joined, CancellationToken stop)
    {
        await using WebApplication app = Build();
        ILogger logger = app.Services.GetRequiredService<ILogger<SiloHost>>();
        try
        {
            await JoinAsync(app, logger, stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return Departure.Stopped;
        }
        catch (Exception failure) when (joined is null)
        {
            LogNotJoined(logger, failure.Message);
            return Departure.Failed;
        }
        joined?.Invoke();

        Departure departure = await app.Services.GetRequiredService<Membership>().WatchAsync(stop);
        if (departure == Departure.Failed) LogForgotten(logger);
        else LogLeaving(logger, departure == Departure.Stopped ? "it was told to stop" : "it was declared dead, and will join again");
        await LeaveAsync(app, isDead: departure == Departure.DeclaredDead);
        return departure;
    }

    private async Task JoinAsync(WebApplication app, ILogger logger, CancellationToken stop)
    {
        // Where no silo answers, this one is the first, or the first to come back.
        MembershipEntry[] others = await ClusterRedis.ActiveSilosAsync(app.Services.GetRequiredService<IMembershipTable>(), stop);
        await Admission.KnockAsync(others, credentials, stop);
        await Releases.CheckAsync(others, settings.Redis, credentials, stop);
        foreach (string hazard in await redis.HazardsAsync()) LogHazard(logger, hazard);
        if (!IPAddress.IsLoopback(settings.Listen) && credentials.RedisPasswords is []) LogOpenRedis(logger, Credentials.RedisPasswordVariable);

        await app.StartAsync(stop);
        app.Services.GetRequiredService<TrainingMetrics>();
        LogJoined(logger, settings.Duty.Role, settings.Advertise!, settings.SiloPort, settings.MetricsPort);
    }

    private static async Task LeaveAsync(WebApplication app, bool isDead)
    {
        Task saved = app.Services.GetRequiredService<ActiveRuns>().LeaveAllAsync();
        await saved.WaitAsync(isDead ? LongestSaveWhenDead : LongestStop / 2).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // A dead silo has nobody to take leave of.
        if (isDead) await app.StopAsync(new CancellationToken(canceled: true)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        else await app.StopAsync(LongestStop / 2);
    }

    private WebApplication Build()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(settings.Listen, settings.MetricsPort));
        builder.Services.AddSingleton<IHostLifetime, CallerOwnsSignals>();
        builder.AddMonitoring();
        builder.UseOrleans(silo => silo.AddTraining(settings.Duty).JoinCluster(settings, redis, credentials));
        builder.Services.AddSingleton(services => new Membership(services, redis, services.GetRequiredService<ILogger<Membership>>()));
        builder.Services.AddSingleton<IFatalErrorHandler>(services => services.GetRequiredService<Membership>());
        WebApplication app = builder.Build();
        app.MapMonitoring(redis);
        return app;
    }

    [LoggerMessage(Level = LogLevel.Information, Message = "Joined as {Role} at {Address}:{Port}, with metrics on port {MetricsPort}")]
    private static partial void LogJoined(ILogger logger, Grains.Interfaces.Role role, IPAddress address, int port, int metricsPort);

    [LoggerMessage(Level = LogLevel.Information, Message = "The silo saves its runs and leaves: {Cause}")]
    private static partial void LogLeaving(ILogger logger, string cause);

    [LoggerMessage(Level = LogLevel.Error, Message = "The silo could not join again: {Cause}")]
    private static partial void LogNotJoined(ILogger logger, string cause);

    [LoggerMessage(Level = LogLevel.Error,
        Message = "Redis has come back without this silo in its list, so it has lost data. Run it with 'appendonly yes', and start the silo again")]
    private static partial void LogForgotten(ILogger logger);

    [LoggerMessage(Level = LogLevel.Warning, Message = "{Hazard}")]
    private static partial void LogHazard(ILogger logger, string hazard);

    [LoggerMessage(Level = LogLevel.Warning, Message = "Redis has no password ({Variable}), so whoever reaches it can read and change every run")]
    private static partial void LogOpenRedis(ILogger logger, string variable);
}
