using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;
using PbnStac.Grains;
using PbnStac.Silo.Redis;

namespace PbnStac.Silo;

/// <summary>A silo's metrics, health endpoints and logs.</summary>
internal static class Monitoring
{
    public const string MetricsPath = "/metrics", LivePath = "/health/live", ReadyPath = "/health/ready";

    public static void AddMonitoring(this WebApplicationBuilder builder)
    {
        builder.Logging.SetMinimumLevel(LogLevel.Warning).AddFilter(nameof(PbnStac), LogLevel.Information)
            .AddFilter("Orleans.Runtime.Silo", LogLevel.Error) // Its advice to use the server GC is for silos that serve many small calls.
            .AddFilter("Orleans.Runtime.Watchdog", LogLevel.Error) // It takes the machine's uptime for a deadlock at every start.
            .AddFilter("Polly", LogLevel.None) // Orleans logs a failed call itself; this adds two lines for each retry.
            .AddConsole(options => options.LogToStandardErrorThreshold = LogLevel.Trace)
            .AddJsonConsole(options => (options.UseUtcTimestamp, options.TimestampFormat) = (true, "O"));

        builder.Services.AddRouting().AddOpenTelemetry().WithMetrics(metrics => metrics
            .AddMeter(TrainingMetrics.MeterName)
            .AddPrometheusExporter(options => options.ScrapeEndpointPath = MetricsPath));
    }

    /// <summary>A silo is live while it is a member or leaving in good order, and ready while it is a member and has Redis.</summary>
    public static void MapMonitoring(this WebApplication app, ClusterRedis redis)
    {
        ISiloStatusOracle membership = app.Services.GetRequiredService<ISiloStatusOracle>();
        app.MapPrometheusScrapingEndpoint();
        app.MapGet(LivePath, context => AnswerAsync(context, membership.CurrentStatus == SiloStatus.Dead ? "declared dead" : null));
        app.MapGet(ReadyPath,
            context => AnswerAsync(context, membership.CurrentStatus != SiloStatus.Active ? "not a member" : redis.IsConnected ? null : "no Redis"));
    }

    private static Task AnswerAsync(HttpContext context, string? fault)
    {
        context.Response.StatusCode = fault is null ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        return context.Response.WriteAsync(fault ?? "ok");
    }
}
