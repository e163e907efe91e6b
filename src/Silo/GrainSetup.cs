using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using PbnStac.Grains;
using PbnStac.Learner.Runs;

namespace PbnStac.Silo;

/// <summary>What the grains need from any host, embedded or clustered.</summary>
internal static class GrainSetup
{
    public static IServiceCollection AddTraining(this IServiceCollection services, int threads)
    {
        // Computation blocks pool threads, and Orleans must not wait for new ones to be added.
        ThreadPool.GetMinThreads(out int workers, out int ports);
        ThreadPool.SetMinThreads(Math.Max(workers, 2 * threads + 6), ports);
        return services.AddSingleton(_ => new ComputePool(threads)).AddSingleton(TimeProvider.System).AddMessages();
    }

    /// <summary>Messages are the libraries' own records, which know nothing of Orleans, so they travel in their stored form.</summary>
    public static IServiceCollection AddMessages(this IServiceCollection services) => services.AddSerializer(serializer => serializer
        .AddJsonSerializer(IsMessage, Wire.Options)
        .Configure<ExceptionSerializationOptions>(options => options.SupportedNamespacePrefixes.Add(nameof(PbnStac))));

    private static bool IsMessage(Type type) => type.Namespace?.StartsWith(nameof(PbnStac), StringComparison.Ordinal) == true
        && !type.IsArray && !type.IsInterface && !typeof(Exception).IsAssignableFrom(type) && !typeof(IAddressable).IsAssignableFrom(type);

    private static ISerializerBuilder Configure<TOptions>(this ISerializerBuilder builder, Action<TOptions> configure)
        where TOptions : class
    {
        builder.Services.Configure(configure);
        return builder;
    }
}
