using Microsoft.Extensions.Logging;
using Orleans.Storage;
using PbnStac.Grains.Interfaces;
using PbnStac.Grains.Records;
using PbnStac.Learner;
using PbnStac.Learner.Networks;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Grains;

/// <summary>Takes a run to its end: trains in a session, opens another from the last checkpoint when one fails, and evaluates.</summary>
internal sealed partial class RunDriver(
    string name, RunRecord record, IRecordStore store, IGrainFactory grains, Silos silos, ActiveRuns active,
    ComputePool pool, TimeProvider time, ILogger<RunDriver> logger)
    : IRunObserver, IDisposable
{
    // More ride out more failures in a row, but let a run that brings its silo down do so more often.
    private const int MostSessionsWithoutProgress = 6;

    // Shorter recovers sooner, but uses up the sessions before the cluster has noticed a death.
    private static readonly TimeSpan BetweenTries = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource stop = new();
    private readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile RunStatus live = record.State!.Status with { Phase = RunPhase.Starting };
    private volatile SimulatorPool? simulators;
    private volatile bool isLeaving;

    public RunStatus Status => simulators?.IsWaiting == true ? live with { Phase = RunPhase.Waiting } : live;

    public RunGauges Gauges { get; } = new(name, time);

    public int Simulators => simulators?.Count ?? 0;

    public Task Ended => ended.Task;

    private RunState Run => record.State!;

    /// <summary>Ends the run with its best so far.</summary>
    public void Stop()
    {
        if (!Ended.IsCompleted) _ = stop.CancelAsync();
    }

    /// <summary>Saves a checkpoint and leaves the run under way, for another silo to take up.</summary>
    public void Leave()
    {
        isLeaving = true;
        Stop();
    }

    public async Task RunAsync()
    {
        try
        {
            if (!active.TryAdd(name, this)) return;
            TimeSpan left = Run.Deadline - time.GetUtcNow() ?? TimeSpan.MaxValue;
            if (Run.IsStopAsked || left <= TimeSpan.Zero) await stop.CancelAsync();
            else if (Run.Deadline is not null) stop.CancelAfter(left);
            await RunSessionsAsync();
        }
        catch (Exception failure)
        {
            LogLeft(logger, name, failure.Message);
        }
        finally
        {
            active.Remove(name, this);
            ended.SetResult();
        }
    }

    public void Dispose() => stop.Dispose();

    void IRunObserver.Report(RunPhase phase, IReadOnlyList<HistoryPoint> history, double progress)
    {
        live = live.After(history) with { Phase = phase, Progress = progress };
        Gauges.NoteRound();
    }

    async Task IRunObserver.SaveAsync(Checkpoint checkpoint)
    {
        try
        {
            await SaveAsync(checkpoint, Run.Checkpoint is null ? CancellationToken.None : stop.Token);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The run's last checkpoint follows at once, and someone is waiting for it.
        }
    }

    private async Task SaveAsync(Checkpoint checkpoint, CancellationToken cancel)
    {
        await PatientlyAsync(async () =>
        {
            SavedCheckpoint saved = await record.PutAsync(checkpoint, cancel);
            await ChangeAsync(run => run.With(saved, live));
        });
        Gauges.NoteCheckpoint();
        LogSaved(logger, name, checkpoint.Trainer.Updates, checkpoint.Registry.Length);
    }

    private async Task RunSessionsAsync()
    {
        string cause = "its silo stopped each time";
        try
        {
            while (Run.SessionsWithoutProgress < MostSessionsWithoutProgress)
            {
                try
                {
                    await RunSessionAsync();
                    return;
                }
                catch (Exception failure) when (IsWorthRetrying(failure))
                {
                    LogSessionFailed(logger, name, failure);
                    cause = failure.Message;
                    await Task.Delay(BetweenTries, time);
                }
            }
            throw new InvalidOperationException($"It was started {MostSessionsWithoutProgress} times without getting further: {cause}");
        }
        catch (Exception failure) when (!isLeaving && failure is not InconsistentStateException)
        {
            LogFailed(logger, name, failure);
            RunStatus failed = Run.Status with { Phase = RunPhase.Failed, Error = failure.Message, IsBadInput = failure is InputException };
            await PatientlyAsync(() => ChangeAsync(run => run with { Status = failed }));
        }
    }

    private async Task RunSessionAsync()
    {
        StoredRun run = await OpenSessionAsync();
        var (checkpoint, stopReason, device) = await TrainAsync(run.Request, run.Checkpoint);
        if (isLeaving) return;

        bool isFinished = stopReason is not null;
        RunResult? result = null;
        if (checkpoint is not null)
        {
            live = live with { Phase = RunPhase.Evaluating, Progress = 1 };
            string reason = stopReason ?? "it was stopped or ran out of time";
            result = await pool.RunAsync(() => FinalEvaluation.Of(run.Request, checkpoint, reason, isFinished, device, pool.Threads));
        }
        RunStatus last = live with { Phase = isFinished ? RunPhase.Finished : RunPhase.Stopped, Checkpoints = live.Checkpoints + 1 };
        await PatientlyAsync(async () =>
        {
            StoredPart? part = result is null ? null : await store.PutAsync(result);
            await ChangeAsync(state => state with { Result = part, Status = last });
        });
        LogEnded(logger, name, last.Phase);
    }

    private async Task<StoredRun> OpenSessionAsync()
    {
        RunStatus starting = Run.Status with { Phase = RunPhase.Starting, Sessions = Run.Status.Sessions + 1 };
        int withoutProgress = Run.SessionsWithoutProgress + 1;
        StoredRun? run = null;
        await PatientlyAsync(async () =>
        {
            // This write also fences off an older activation that may still be training, so the checkpoint is read after it.
            await ChangeAsync(state => state with { Status = starting, SessionsWithoutProgress = withoutProgress });
            run = await record.ReadAsync();
        });
        LogOpened(logger, name, live.Sessions, live.SavedUpdates);
        return run ?? throw new InconsistentStateException($"The run {name} has been deleted.");
    }

    private async Task<(Checkpoint? Last, string? StopReason, string Device)> TrainAsync(RunRequest request, Checkpoint? earlier)
    {
        var session = new Session(name, $"{name}/{Guid.NewGuid():N}", request.Problem, request.Settings);
        await using var opened = new SessionGrains(grains, silos, session, time, stop.Token);
        simulators = opened.Simulators;
        try
        {
            var (checkpoint, stopReason, device) = await new TrainingLoop(opened, request, earlier, this, time).RunAsync(stop.Token);
            await SaveAsync(checkpoint, CancellationToken.None);
            return (checkpoint, stopReason, device);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // It was still waiting for simulators, so the last checkpoint is its best.
            return ((await record.ReadAsync())?.Checkpoint, null, Torch.NameOf(Torch.DeviceFor(request.Settings.Device)));
        }
        finally
        {
            simulators = null;
        }
    }

    // Bad input would fail again, and an inconsistent state means that another activation has taken the run over.
    private bool IsWorthRetrying(Exception failure) =>
        store.IsDurable && !isLeaving && failure is not (InputException or InconsistentStateException);

    private async Task ChangeAsync(Func<RunState, RunState> change)
    {
        await record.ChangeAsync(change);
        live = Run.Status;
    }

    // Training waits while the store is away, so that it is never more than one checkpoint ahead of what is safe.
    private async Task PatientlyAsync(Func<Task> useStore)
    {
        while (true)
        {
            try
            {
                await useStore();
                return;
            }
            catch (OrleansException failure) when (IsWorthRetrying(failure))
            {
                LogNotSaved(logger, name, failure.Message);
                await Task.Delay(BetweenTries, time);
            }
        }
    }

    [LoggerMessage(Level = LogLevel.Information, Message = "Run {Run} opens session {Session} at {Updates} updates")]
    private static partial void LogOpened(ILogger logger, string run, int session, long updates);

    [LoggerMessage(Level = LogLevel.Information, Message = "Run {Run} saved a checkpoint at {Updates} updates, with {Attractors} attractors")]
    private static partial void LogSaved(ILogger logger, string run, long updates, int attractors);

    [LoggerMessage(Level = LogLevel.Warning, Message = "Run {Run} waits until it can be saved: {Cause}")]
    private static partial void LogNotSaved(ILogger logger, string run, string cause);

    [LoggerMessage(Level = LogLevel.Warning, Message = "A session of run {Run} failed")]
    private static partial void LogSessionFailed(ILogger logger, string run, Exception failure);

    [LoggerMessage(Level = LogLevel.Warning, Message = "Run {Run} is left to its next activation: {Cause}")]
    private static partial void LogLeft(ILogger logger, string run, string cause);

    [LoggerMessage(Level = LogLevel.Error, Message = "Run {Run} failed")]
    private static partial void LogFailed(ILogger logger, string run, Exception failure);

    [LoggerMessage(Level = LogLevel.Information, Message = "Run {Run} is over: {Phase}")]
    private static partial void LogEnded(ILogger logger, string run, RunPhase phase);
}
