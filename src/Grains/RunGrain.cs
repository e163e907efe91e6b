using Microsoft.Extensions.Logging;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner.Runs;
using PbnStac.Models;

namespace PbnStac.Grains;

/// <summary>Holds a run's status and last checkpoint while its training loop works in the background.</summary>
internal sealed partial class RunGrain(ComputePool pool, TimeProvider time, ILogger<RunGrain> logger) : Grain, IRunGrain, IRunObserver, IDisposable
{
    private CancellationTokenSource stop = new();
    private RunRequest? request;

    // Written by the background loop and read by calls; each is replaced whole.
    private volatile RunStatus status = new(RunPhase.Absent);
    private volatile RunData? data;

    public Task StartAsync(RunRequest request, Checkpoint? earlier)
    {
        if (!status.IsOver()) return Task.CompletedTask;
        stop.Dispose();
        stop = request.Settings.Seconds is double seconds ? new(TimeSpan.FromSeconds(seconds), time) : new();
        (this.request, status) = (request, new RunStatus(RunPhase.Starting, Checkpoints: status.Checkpoints));
        DelayDeactivation(TimeSpan.MaxValue);
        string key = $"{this.GetPrimaryKeyString()}/{Guid.NewGuid():N}";
        IGrainFactory grains = GrainFactory;
        _ = Task.Run(() => RunAsync(grains, key, request, earlier, stop.Token));
        return Task.CompletedTask;
    }

    public Task<RunStatus> GetStatusAsync() => Task.FromResult(status);

    public Task StopAsync() => stop.CancelAsync();

    public Task<RunData?> FetchAsync() => Task.FromResult(data);

    public void Dispose() => stop.Dispose();

    void IRunObserver.Report(RunPhase phase, IReadOnlyList<HistoryPoint> history, double progress) =>
        status = status with { Phase = phase, Latest = history[^1], Evaluated = history.LastOrDefault(point => point.FailureRate is not null), Progress = progress };

    Task IRunObserver.SaveAsync(Checkpoint checkpoint)
    {
        data = new RunData(request!, checkpoint, Result: null);
        status = status with { Checkpoints = status.Checkpoints + 1 };
        return Task.CompletedTask;
    }

    private async Task RunAsync(IGrainFactory grains, string key, RunRequest request, Checkpoint? earlier, CancellationToken stopped)
    {
        try
        {
            await using var crew = new Crew(grains, new Session(key, request.Problem, request.Settings));
            var (checkpoint, verdict, device) = await new TrainingLoop(crew, request, earlier, this, time).RunAsync(stopped);
            await ((IRunObserver)this).SaveAsync(checkpoint);
            status = status with { Phase = RunPhase.Evaluating, Progress = 1 };
            RunResult result = await pool.RunAsync(() => Appraisal.Of(request, checkpoint, verdict ?? "it was stopped or ran out of time", verdict is not null, device, pool.Threads));
            data = new RunData(request, checkpoint, result);
            status = status with { Phase = result.IsFinished ? RunPhase.Finished : RunPhase.Stopped, Checkpoints = status.Checkpoints + 1 };
        }
        catch (Exception failure)
        {
            LogFailed(logger, key, failure);
            status = status with { Phase = RunPhase.Failed, Error = failure.Message, IsBadInput = failure is InputException };
        }
    }

    [LoggerMessage(Level = LogLevel.Error, Message = "Session {Session} failed")]
    private static partial void LogFailed(ILogger logger, string session, Exception failure);
}
