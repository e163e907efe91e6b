using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using PbnStac.Silo.Redis;

namespace PbnStac.Silo;

/// <summary>Why a silo's time as a member has ended.</summary>
internal enum Departure { Stopped, DeclaredDead, Failed }

/// <summary>Watches over one silo's place in its cluster. It replaces Orleans's handler of fatal errors, which aborts the process.</summary>
internal sealed partial class Membership(IServiceProvider services, ClusterRedis redis, ILogger<Membership> logger) : IFatalErrorHandler
{
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromSeconds(0.5);

    private readonly HashSet<SiloAddress> strangers = [];
    private volatile bool isDead;

    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
    {
        if (!isDead) LogDead(logger, context, exception);
        isDead = true;
    }

    /// <summary>Returns when the membership ends. A silo that was declared dead has Redis again by then.</summary>
    public async Task<Departure> WatchAsync(CancellationToken stop)
    {
        for (int confirmed = redis.Reconnections; !stop.IsCancellationRequested;)
        {
            NoteStrangers();
            int reconnections = redis.Reconnections;
            try
            {
                if ((isDead || reconnections != confirmed) && await DepartureAsync(stop) is { } departure) return departure;
                confirmed = reconnections;
            }
            catch (Exception failure) when (ClusterClient.IsOutage(failure) || stop.IsCancellationRequested)
            {
                // Redis is still loading, or away again.
            }
            await Task.Delay(BetweenLooks, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        return Departure.Stopped;
    }

    private async Task<Departure?> DepartureAsync(CancellationToken stop)
    {
        SiloAddress own = services.GetRequiredService<ILocalSiloDetails>().SiloAddress;
        MembershipEntry[] listed = await ClusterRedis.SilosAsync(services.GetRequiredService<IMembershipTable>(), stop);
        if (Array.Find(listed, silo => silo.SiloAddress.Equals(own)) is not { } entry) return Departure.Failed;
        return isDead || entry.Status == SiloStatus.Dead ? Departure.DeclaredDead : null;
    }

    // A silo of 0.1.0 joins without looking at the others' release.
    private void NoteStrangers()
    {
        foreach (ClusterMember member in services.GetRequiredService<IClusterMembershipService>().CurrentSnapshot.Members.Values)
            if (member.Status == SiloStatus.Active && Releases.IsOther(member.Name) && strangers.Add(member.SiloAddress))
                LogStranger(logger, member.Name);
    }

    [LoggerMessage(Level = LogLevel.Warning, Message = "This silo is no longer a member: {Cause}")]
    private static partial void LogDead(ILogger logger, string? cause, Exception? exception);

    [LoggerMessage(Level = LogLevel.Warning, Message = "The silo {Silo} is of another release of PbnStac, and gets no work. Stop it or upgrade it")]
    private static partial void LogStranger(ILogger logger, string silo);
}
