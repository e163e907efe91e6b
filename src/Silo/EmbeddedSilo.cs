using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using PbnStac.Grains.Interfaces;
using PbnStac.Grains.Records;
using PbnStac.Learner.Networks;

namespace PbnStac.Silo;

/// <summary>A one-silo cluster inside this process, on loopback and with no gateway for other clients.</summary>
internal sealed class EmbeddedSilo : IAsyncDisposable
{
    // As good as no limit, and within what a timer takes.
    private static readonly TimeSpan Weeks = TimeSpan.FromDays(21);

    private readonly IHost host;

    private EmbeddedSilo(IHost host) => this.host = host;

    public IGrainFactory Grains => host.Services.GetRequiredService<IGrainFactory>();

    /// <param name="threads">For computing.</param>
    /// <param name="time">Null for the system's clock.</param>
    public static async Task<EmbeddedSilo> StartAsync(int threads, TimeProvider? time = null)
    {
        // Each takes about half a second, so libtorch loads while the host is built.
        Task loading = Task.Run(Libtorch.Require);
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        builder.Services.AddSingleton<IHostLifetime, CallerOwnsSignals>();
        builder.UseOrleans(silo => silo
            .AddTraining(new SiloDuty(Role.All, threads))
            .UseLocalhostClustering(Ports.Free(), gatewayPort: 0, clusterId: Guid.NewGuid().ToString("N"))
            .Configure<SiloMessagingOptions>(options => options.WaitForMessageToBeQueuedForOutboundTime = TimeSpan.Zero));
        builder.Services.AddSingleton<IRecordStore, MemoryStore>().AddSingleton<TimeProvider>(_ => new AwakeClock(time ?? TimeProvider.System));
        NeverGiveUp(builder.Services);
        IHost host = builder.Build();
        await loading;
        await host.StartAsync();
        return new EmbeddedSilo(host);
    }

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync();
        host.Dispose();
    }

    // Within one process no message is lost. A call that is late has been slow or suspended, and is still worth waiting for.
    private static void NeverGiveUp(IServiceCollection services) => services
        .AddKeyedSingleton<TimeProvider>(TimeProviderNames.Messaging, new StoppedClock())
        .Configure<SiloMessagingOptions>(options =>
        {
            options.DropExpiredMessages = false;
            options.MaxRequestProcessingTime = Weeks;
            options.PlacementTimeout = TimeSpan.FromDays(1);
        })
        .Configure<GrainCollectionOptions>(options => options.CollectionAge = options.ActivationTimeout = Weeks);

    private sealed class StoppedClock : TimeProvider
    {
        public override long GetTimestamp() => 1;
    }
}
