using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Serialization;
using PbnStac.Grains;
using PbnStac.Grains.Interfaces;
using PbnStac.Grains.Interfaces.Messages;

namespace PbnStac.Silo;

/// <summary>What the grains need from any host, embedded or clustered.</summary>
internal static class GrainSetup
{
    public static ISiloBuilder AddTraining(this ISiloBuilder silo, SiloDuty duty)
    {
        // Computation blocks pool threads, and Orleans must not wait for new ones to be added.
        ThreadPool.GetMinThreads(out int workers, out int ports);
        ThreadPool.SetMinThreads(Math.Max(workers, 2 * duty.Threads + 6), ports);
        silo.Services.AddSingleton(duty).AddSingleton(_ => new ComputePool(duty.Threads)).AddSingleton(TimeProvider.System)
            .AddSingleton<Silos>().AddSingleton<ActiveRuns>().AddSingleton<TrainingMetrics>().AddMessages();
        return silo.AddPlacementDirector<RolePlacement, RoleDirector>()
            .Configure<SiloMessagingOptions>(options => options.WaitForCancellationAcknowledgement = true) // A stopped search returns its findings.
            .Configure<SiloOptions>(options => options.SiloName = duty.SiloName($"{Environment.MachineName}-{Environment.ProcessId}"));
    }

    /// <summary>Messages are the libraries' own records, which know nothing of Orleans, so they travel as JSON.</summary>
    public static IServiceCollection AddMessages(this IServiceCollection services) => services
        .AddSerializer(serializer => serializer.AddJsonSerializer(IsMessage, MessageFormat.Current.Options))
        .Configure<ExceptionSerializationOptions>(options => options.SupportedNamespacePrefixes.Add(nameof(PbnStac)));

    private static bool IsMessage(Type type) => type.Namespace?.StartsWith(nameof(PbnStac), StringComparison.Ordinal) == true
        && !type.IsArray && !type.IsInterface && !typeof(Exception).IsAssignableFrom(type) && !typeof(IAddressable).IsAssignableFrom(type);
}
