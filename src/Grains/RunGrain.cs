using Microsoft.Extensions.DependencyInjection;
using Orleans.Storage;
using PbnStac.Grains.Interfaces;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Grains;

/// <summary>Answers for a run while its <see cref="RunDriver"/> works in the background.</summary>
[PlacedByRole]
[GrainType("run")] // Part of its key in Redis.
internal sealed class RunGrain(IGrainContext context, TimeProvider time, IGrainStorage? storage = null) : Grain, IRunGrain
{
    private readonly Stored<StoredRun> stored = new(storage, context.GrainId);
    private RunDriver? driver;
    private bool isDeactivated;

    private RunStatus Status => stored.Value?.Status switch
    {
        null => new RunStatus(RunPhase.Absent),
        var saved when saved.IsOver() => saved,
        var saved => driver?.Status ?? saved,
    };

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        await stored.LoadAsync();
        if (!Status.IsOver()) _ = DriveAsync();
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        isDeactivated = true;
        driver?.Leave();
        return Task.CompletedTask;
    }

    public async Task StartAsync(RunRequest request, Checkpoint? earlier)
    {
        if (!Status.IsOver()) return;
        var status =
            new RunStatus(RunPhase.Starting, Checkpoints: Status.Checkpoints, SavedUpdates: earlier?.Trainer.Updates ?? 0, Sessions: Status.Sessions);
        DateTimeOffset? deadline = request.Settings.Seconds is double seconds ? time.GetUtcNow().AddSeconds(seconds) : null;
        await stored.ChangeAsync(_ => new StoredRun(request, status.After(earlier?.History ?? []), earlier, deadline));
        _ = DriveAsync();
    }

    public Task ResumeAsync(double? seconds) => stored.Value is { Status.Phase: RunPhase.Stopped or RunPhase.Failed } run
        ? StartAsync(run.Request with { Settings = run.Request.Settings with { Seconds = seconds } }, run.Checkpoint)
        : Task.CompletedTask;

    public Task<RunStatus> GetStatusAsync() => Task.FromResult(Status);

    public async Task StopAsync()
    {
        if (Status.IsOver()) return;
        if (!stored.Value!.IsStopAsked) await stored.ChangeAsync(run => run! with { IsStopAsked = true });
        driver?.Stop();
    }

    public Task<RunData?> FetchAsync() =>
        Task.FromResult(stored.Value is { Checkpoint: { } checkpoint } run ? new RunData(run.Request, checkpoint, run.Result) : null);

    public async Task DeleteAsync()
    {
        if (!Status.IsOver()) throw new InputException($"The run {this.GetPrimaryKeyString()} is under way. Stop it first.");
        if (stored.Value is not null) await stored.ChangeAsync(_ => null);
    }

    private async Task DriveAsync()
    {
        using RunDriver started = ActivatorUtilities.CreateInstance<RunDriver>(ServiceProvider, this.GetPrimaryKeyString(), stored);
        driver = started;
        DelayDeactivation(Timeout.InfiniteTimeSpan);
        await Task.Run(started.RunAsync);
        if (isDeactivated || driver != started) return;
        driver = null;

        // A run that is not over has been left or taken over; the next activation reads which.
        if (Status.IsOver()) DelayDeactivation(TimeSpan.Zero);
        else DeactivateOnIdle();
    }
}
