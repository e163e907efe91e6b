using Microsoft.Extensions.DependencyInjection;
using PbnStac.Grains.Interfaces;
using PbnStac.Grains.Records;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Grains;

/// <summary>Answers for a run while its <see cref="RunDriver"/> works in the background.</summary>
[PlacedByRole]
[GrainType("run")]
internal sealed class RunGrain(IGrainContext context, IRecordStore store, TimeProvider time) : Grain, IRunGrain
{
    private readonly RunRecord record = new(store, context.GrainId.Key.ToString()!);
    private RunDriver? driver;
    private bool isDeactivated;

    private RunStatus Status => record.State?.Status switch
    {
        null => new RunStatus(RunPhase.Absent),
        var saved when saved.IsOver() => saved,
        var saved => driver?.Status ?? saved,
    };

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        await record.LoadAsync();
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
        if (Status.IsOver()) await StartFromAsync(request, earlier is null ? null : await record.PutAsync(earlier));
    }

    public async Task StartFromAsync(RunRequest request, SavedCheckpoint? earlier)
    {
        if (!Status.IsOver()) return;
        var status = new RunStatus(RunPhase.Starting, Checkpoints: Status.Checkpoints, Sessions: Status.Sessions);
        DateTimeOffset? deadline = request.Settings.Seconds is double seconds ? time.GetUtcNow().AddSeconds(seconds) : null;
        var state = new RunState(await store.PutAsync(request), earlier?.Describe(status) ?? status, earlier, deadline);
        await ReplaceAsync(state);
        _ = DriveAsync();
    }

    public async Task ResumeAsync(double? seconds, DeviceChoice? device)
    {
        if (Status.Phase is not (RunPhase.Stopped or RunPhase.Failed)) return;
        var (request, checkpoint) = await record.ReadRequestAsync();
        await StartFromAsync(request.Resumed(seconds, device), checkpoint);
    }

    public Task<RunStatus> GetStatusAsync() => Task.FromResult(Status);

    public async Task StopAsync()
    {
        if (Status.IsOver()) return;
        driver?.Stop();
        if (!record.State!.IsStopAsked) await record.ChangeAsync(run => run with { IsStopAsked = true });
    }

    public async Task<RunData?> FetchAsync() => (await record.ReadAsync())?.Data();

    public async Task DeleteAsync()
    {
        if (!Status.IsOver()) throw new InputException($"The run {this.GetPrimaryKeyString()} is under way. Stop it first.");
        if (record.State is not null) await ReplaceAsync(null);
    }

    private async Task ReplaceAsync(RunState? state)
    {
        try
        {
            await record.ReplaceAsync(state);
        }
        catch (OrleansException)
        {
            // The write may have been made all the same; the next activation reads whether it was.
            DeactivateOnIdle();
            throw;
        }
    }

    private async Task DriveAsync()
    {
        using RunDriver started = ActivatorUtilities.CreateInstance<RunDriver>(ServiceProvider, this.GetPrimaryKeyString(), record);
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
