using System.CommandLine;
using PbnStac.Cli.Options;
using PbnStac.Learner.Runs;
using PbnStac.Models;
using PbnStac.Silo;

namespace PbnStac.Cli.Commands;

internal static class FetchCommand
{
    public static Command Create() => Invocation.Define(
        "fetch", "Copies a run, as of its last checkpoint, into a run folder. The run itself goes on.", [ClusterOptions.Run, ClusterOptions.Cluster, .. FolderOptions.All], RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        string name = call.Get(ClusterOptions.Run);
        bool isCluster = ClusterOptions.AreUsed(call);
        if (!isCluster && !call.Has(FolderOptions.Out)) throw new InputException("fetch needs --cluster, or for a copy of a run folder, --out.");
        RunData run = isCluster ? await ClusterOptions.UseAsync(call, cluster => FromAsync(cluster, name)) : LocalRun.Load(name);
        string folder;
        using (RunLock taken = FolderOptions.TakeFor(call, name, run)) RunFolder.Save(folder = taken.Folder, run);
        return StatusCommand.Print(call, LocalRun.Entry(folder), run.Result is null ? ["This is a checkpoint of a run that had not ended; it has no final evaluation."] : []);
    }

    private static async Task<RunData> FromAsync(ClusterClient cluster, string name)
    {
        if (await cluster.Run(name).FetchAsync() is { } run) return run;
        await StatusCommand.EntryAsync(cluster, name);
        throw new CommandException(ExitCode.Failed, $"The run {name} has no checkpoint yet.");
    }
}
