using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Grains.Interfaces;
using PbnStac.Models;
using PbnStac.Silo;
using PbnStac.Storage;

namespace PbnStac.Cli;

/// <summary>
/// Watches a run to its end, showing its progress and keeping its folder up to date. The command's stop signal is passed on to the run.
/// </summary>
internal sealed class RunFollower(
    Invocation call, IRunGrain run, Func<CancellationToken, Task<RunData?>> fetch, RunLock? folder, Activity.Report report)
{
    public static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(100);

    private static readonly TimeSpan LongestOutage = TimeSpan.FromMinutes(5), LongestLook = TimeSpan.FromSeconds(5);

    // Someone is waiting, but a cluster that is busy, or is replacing a silo, still has a result to give.
    private static readonly TimeSpan LongestOutageAfterStop = TimeSpan.FromMinutes(1);

    private RunData? data;
    private long saved = -1;

    private bool IsStopAsked => call.Stop.IsCancellationRequested || folder?.IsStopAsked == true;

    /// <summary>Trains on a silo inside this process.</summary>
    public static Task<RunData> TrainLocallyAsync(Invocation call, RunRequest request, Checkpoint? earlier, RunLock? folder) =>
        Activity.RunAsync("Training", async report =>
        {
            await using EmbeddedSilo silo = await EmbeddedSilo.StartAsync(call.Threads);
            IRunGrain run = silo.Grains.GetGrain<IRunGrain>("local");
            await run.StartAsync(request, earlier);
            var follower = new RunFollower(call, run, _ => run.FetchAsync(), folder, report);
            while (!await follower.LookAsync(Timeout.InfiniteTimeSpan)) await Task.Delay(BetweenLooks);
            return follower.data!;
        });

    /// <summary>Follows a run on a cluster, through the death and return of its silos.</summary>
    public static Task<RunData> FollowAsync(Invocation call, ClusterClient cluster, string name, RunLock? folder) =>
        Activity.RunAsync($"Training on the cluster as {name}", async report =>
        {
            var follower = new RunFollower(call, cluster.Run(name), cancel => cluster.FetchAsync(name, cancel), folder, report);
            using var clock = new AwakeClock(TimeProvider.System);
            for (long answered = clock.GetTimestamp(); ; await Task.Delay(BetweenLooks))
            {
                try
                {
                    long had = follower.saved;
                    if (await follower.LookAsync(LongestLook)) return follower.data!;
                    answered = clock.GetTimestamp();

                    // A client allocates little else, so the large arrays of old checkpoints would pile up uncollected.
                    if (follower.saved != had) GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
                }
                catch (Exception failure) when (ClusterClient.IsOutage(failure))
                {
                    report("Waiting for the cluster", null);
                    if (clock.GetElapsedTime(answered) > (follower.IsStopAsked ? LongestOutageAfterStop : LongestOutage))
                        throw new ClusterException("The cluster no longer answers. The run goes on when it is back; "
                            + $"follow it with: pbnstac resume {ClusterOptions.Naming(call, name)}", failure);
                }
            }
        });

    /// <summary>Whether the run has ended with a result.</summary>
    private async Task<bool> LookAsync(TimeSpan patience)
    {
        if (IsStopAsked) await run.StopAsync().WaitAsync(patience);
        RunStatus status = await run.GetStatusAsync().WaitAsync(patience);
        report(RunText.Describe(status), status.Progress > 0 ? status.Progress : null);
        bool isWanted = status.IsOver() || (folder is not null && !IsStopAsked);
        if (isWanted && status.Checkpoints != saved) await CopyAsync(status);
        if (!status.IsOver() || data?.Result is not null) return status.IsOver();
        if (status.IsBadInput) throw new InputException(status.Error!);
        throw new CommandException(ExitCode.Failed, status.Phase switch
        {
            RunPhase.Stopped => "Stopped before there was any result.",
            RunPhase.Absent => "The run has been deleted.",
            _ => $"Training failed: {status.Error}{(data is null || folder is null ? "" : $" The last checkpoint is in {folder.Folder}.")}",
        });
    }

    private async Task CopyAsync(RunStatus status)
    {
        try
        {
            data = await fetch(status.IsOver() ? CancellationToken.None : call.Stop);
        }
        catch (OperationCanceledException) when (call.Stop.IsCancellationRequested)
        {
            // The stop must not wait for a checkpoint that it is about to replace.
            return;
        }
        if (data is null) return;
        if (folder is not null) RunFolder.Save(folder.Folder, data);
        saved = status.Checkpoints;
    }
}
