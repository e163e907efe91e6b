using System.CommandLine;
using System.Text.Json.Nodes;
using PbnStac.Cli.Options;
using PbnStac.Storage;

namespace PbnStac.Cli.Commands;

internal static class DeleteCommand
{
    public static Command Create() => Invocation.Define(
        "delete", "Deletes a run that is not under way. In a run folder, files of your own are kept.",
        [ClusterOptions.Run, ClusterOptions.Cluster], RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        string run = call.Get(ClusterOptions.Run);
        bool isCluster = ClusterOptions.AreUsed(call);
        if (isCluster)
        {
            await ClusterOptions.UseAsync(call, async cluster =>
            {
                await cluster.Roster.DeleteAsync(RunName.Checked(run));
                return true;
            });
        }
        else
        {
            using (RunLock.Take(run, () => RunFolder.CheckIsRun(run))) RunFolder.Delete(run);
        }
        call.Print(
            () => new JsonObject { ["run"] = run, ["deleted"] = true },
            () => ["Deleted the run "
                + $"{run}.{(!isCluster && Directory.Exists(run) ? " Its folder is kept, with the files that were no part of it." : "")}"]);
        return ExitCode.Done;
    }
}
