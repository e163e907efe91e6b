using System.CommandLine;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Grains.Interfaces;
using PbnStac.Silo;
using PbnStac.Storage;

namespace PbnStac.Cli.Commands;

internal static class StopCommand
{
    public static Command Create() => Invocation.Define(
        "stop", "Ends a run with its best so far, and waits until that is saved. It can be resumed.",
        [ClusterOptions.Run, ClusterOptions.Cluster], RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        string name = call.Get(ClusterOptions.Run);
        RunEntry run = await Activity.RunAsync("Stopping", _ =>
            ClusterOptions.AreUsed(call) ? ClusterOptions.UseAsync(call, cluster => OnClusterAsync(call, cluster, name)) : InFolderAsync(call, name));
        return StatusCommand.Print(
            call, run, run.Status.Phase == RunPhase.Stopped ? [$"To go on: pbnstac resume {ClusterOptions.Naming(call, name)}"] : []);
    }

    private static async Task<RunEntry> OnClusterAsync(Invocation call, ClusterClient cluster, string name)
    {
        IRunGrain run = cluster.Run(name);
        await run.StopAsync();
        while (!(await run.GetStatusAsync()).IsOver() && !call.Stop.IsCancellationRequested) await Task.Delay(RunFollower.BetweenLooks);
        return await StatusCommand.EntryAsync(cluster, name);
    }

    private static async Task<RunEntry> InFolderAsync(Invocation call, string folder)
    {
        if (RunLock.IsHeld(folder)) RunLock.AskToStop(folder);
        while (RunLock.IsHeld(folder) && !call.Stop.IsCancellationRequested) await Task.Delay(RunFollower.BetweenLooks);
        return LocalRun.Entry(folder);
    }
}
