using PbnStac.Cli.Output;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner.Runs;
using PbnStac.Models;
using PbnStac.Silo;

namespace PbnStac.Cli;

/// <summary>Watches a run to its end, showing its progress and keeping its folder up to date.</summary>
internal static class RunFollower
{
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(100);

    /// <summary>Trains on a silo inside this process.</summary>
    public static Task<RunData> TrainLocallyAsync(Invocation call, RunRequest request, Checkpoint? earlier, string? folder) => Activity.RunAsync("Training", async report =>
    {
        await using EmbeddedSilo silo = await EmbeddedSilo.StartAsync(call.Threads);
        IRunGrain run = silo.Grains.GetGrain<IRunGrain>("local");
        await run.StartAsync(request, earlier);
        return await FollowAsync(call, run, folder, report);
    });

    /// <param name="call">Its stop signal is passed on to the run.</param>
    /// <param name="run">A run that has been started.</param>
    /// <param name="folder">Where to save each checkpoint; null for nowhere.</param>
    /// <param name="report">Shows the progress.</param>
    public static async Task<RunData> FollowAsync(Invocation call, IRunGrain run, string? folder, Activity.Report report)
    {
        RunData? data = null;
        for (long saved = 0; ; await Task.Delay(BetweenLooks))
        {
            if (call.Stop.IsCancellationRequested) await run.StopAsync();
            RunStatus status = await run.GetStatusAsync();
            report(Describe(status), status.Progress > 0 ? status.Progress : null);
            if (status.Checkpoints != saved && (data = await run.FetchAsync()) is not null && folder is not null) RunFolder.Save(folder, data);
            saved = status.Checkpoints;
            if (!status.IsOver()) continue;
            if (status.IsBadInput) throw new InputException(status.Error!);
            return data?.Result is not null
                ? data
                : throw new CommandException(ExitCode.Failed, $"Training failed: {status.Error}{(data is null || folder is null ? "" : $" The last checkpoint is in {folder}.")}");
        }
    }

    public static string Describe(RunStatus status) => status.Phase
        + (status.Latest is { } latest ? $": {latest.Updates:N0} updates, epsilon {latest.Epsilon:0.00}" : "")
        + (status.Evaluated is { FailureRate: double failures } last ? $", network alone {Text.Length(last.MeanLength)} with {Text.Percent(failures)} failures" : "");
}
