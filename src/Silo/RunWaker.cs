using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PbnStac.Grains.Interfaces;

namespace PbnStac.Silo;

/// <summary>Keeps asking after the runs, which wakes any whose silo has died. Orleans's reminders would come once a minute at most.</summary>
internal sealed partial class RunWaker(IGrainFactory grains, IHostApplicationLifetime lifetime, TimeProvider time, ILogger<RunWaker> logger)
    : BackgroundService
{
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromSeconds(1), LongestLook = TimeSpan.FromSeconds(5);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await using (lifetime.ApplicationStarted.Register(started.SetResult)) await started.Task.WaitAsync(stoppingToken);
        for (bool wasAnswered = true; ; await Task.Delay(BetweenLooks, time, stoppingToken))
        {
            try
            {
                await grains.GetGrain<IRosterGrain>(0).ListAsync().WaitAsync(LongestLook, time, stoppingToken);
                wasAnswered = true;
            }
            catch (Exception failure) when (!stoppingToken.IsCancellationRequested)
            {
                if (wasAnswered) LogUnanswered(logger, failure.Message);
                wasAnswered = false;
            }
        }
    }

    [LoggerMessage(Level = LogLevel.Warning, Message = "The list of runs cannot be read for now: {Cause}")]
    private static partial void LogUnanswered(ILogger logger, string cause);
}
