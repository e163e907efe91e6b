using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using PbnStac.Grains.Interfaces;
using PbnStac.Grains.Records;
using PbnStac.Silo.Access;
using PbnStac.Silo.Redis;

namespace PbnStac.Silo;

/// <summary>How a silo of a cluster uses Orleans.</summary>
internal static class ClusterSetup
{
    public static void JoinCluster(this ISiloBuilder silo, SiloSettings settings, ClusterRedis redis, Credentials credentials)
    {
        // TLS comes first, so that the handshake runs inside it.
        if (credentials.Tls is { } tls) silo.UseTls(tls.Configure);
        silo.Configure<SiloConnectionOptions>(options =>
        {
            options.ConfigureGatewayInboundConnection(connections => TokenGate.Inbound(connections, credentials.Handshake));
            options.ConfigureSiloInboundConnection(connections => TokenGate.Inbound(connections, credentials.Handshake));
            options.ConfigureSiloOutboundConnection(connections => TokenGate.Outbound(connections, credentials.Handshake));
        });
        silo.Configure<EndpointOptions>(options =>
        {
            (options.AdvertisedIPAddress, options.SiloPort, options.GatewayPort) = (settings.Advertise!, settings.SiloPort, settings.GatewayPort);
            options.SiloListeningEndpoint = new IPEndPoint(settings.Listen, settings.SiloPort);
            options.GatewayListeningEndpoint = new IPEndPoint(settings.Listen, settings.GatewayPort);
        });
        silo.Configure<ClusterOptions>(ClusterRedis.Name).Configure<ClusterMembershipOptions>(NoticeDeathsSoon)
            .Configure<SiloMessagingOptions>(options =>
            {
                options.MaxMessageBodySize = ClusterLimits.MessageBytes;
                options.RequestProcessingWarningTime = options.RequestQueueDelayWarningTime = TimeSpan.FromMinutes(5);
                options.ClientGatewayShutdownNotificationTimeout = options.WaitForMessageToBeQueuedForOutboundTime = TimeSpan.FromSeconds(0.5);

                // For Orleans's own small calls. A silo that was cut off waits for those on its dead connections before it can join again.
                options.SystemResponseTimeout = TimeSpan.FromSeconds(4);
            });

        // The default directory is spread over the silos, and the death of one would take grains on the others with it.
        silo.UseRedisClustering(redis.Configure);
        silo.UseRedisGrainDirectoryAsDefault(options =>
            (options.ConfigurationOptions, options.CreateMultiplexer) = (redis.Options, _ => redis.ShareAsync()));
        silo.Services.AddSingleton<IRecordStore>(new RedisStore(redis));
        if (settings.Duty.Role.HasFlag(Role.Learner)) silo.Services.AddHostedService<RunWaker>();
    }

    // By default a silo that starts after all others were killed waits 90 s for their heartbeats to go stale.
    private static void NoticeDeathsSoon(ClusterMembershipOptions options)
    {
        options.ProbeTimeout = options.MinProbeTimeout = options.MaxProbeTimeout = TimeSpan.FromSeconds(2);
        options.NumMissedProbesLimit = 3;

        // A probe through another silo times out without a verdict when packets vanish, so a silo that is cut off would never be declared dead.
        options.EnableIndirectProbes = false;
        options.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(2);
        options.TableRefreshTimeout = TimeSpan.FromSeconds(5);
        options.MaxJoinAttemptTime = TimeSpan.FromMinutes(1);
    }
}
