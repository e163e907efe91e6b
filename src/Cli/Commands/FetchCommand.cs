using System.CommandLine;
using PbnStac.Cli.Options;
using PbnStac.Models;
using PbnStac.Silo;
using PbnStac.Storage;

namespace PbnStac.Cli.Commands;

internal static class FetchCommand
{
    public static Command Create() => Invocation.Define(
        "fetch", "Copies a run, as of its last checkpoint, into a run folder. The run itself goes on.",
        [ClusterOptions.Run, ClusterOptions.Cluster, .. FolderOptions.All], RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        string name = call.Get(ClusterOptions.Run);
        bool isCluster = ClusterOptions.AreUsed(call);
        if (!isCluster && !call.Has(FolderOptions.Out)) throw new InputException("fetch needs --cluster, or for a copy of a run folder, --out.");
        var (run, phase) = isCluster
            ? await ClusterOptions.UseAsync(call, cluster => FromAsync(cluster, name))
            : (RunFolder.Load(name), LocalRun.Entry(name).Status.Phase);
        using RunLock folder = FolderOptions.TakeFor(call, name, run);
        RunFolder.Save(folder.Folder, run);
        return StatusCommand.Print(call, LocalRun.Entry(folder.Folder, run, phase),
            run.Result is null ? ["This is a checkpoint, with no final evaluation yet."] : []);
    }

    // The phase is read first, so that a run is not said to be over unless its result has come too.
    private static async Task<(RunData, RunPhase)> FromAsync(ClusterClient cluster, string name)
    {
        RunEntry entry = await StatusCommand.EntryAsync(cluster, name);
        return (await cluster.FetchAsync(name) ?? throw new CommandException(ExitCode.Failed, $"The run {name} has no checkpoint yet."),
            entry.Status.Phase);
    }
}
