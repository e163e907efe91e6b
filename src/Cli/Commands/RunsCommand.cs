using System.CommandLine;
using System.Text.Json.Nodes;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Cli.Commands;

internal static class RunsCommand
{
    private static readonly Argument<string?> Folder =
        new("FOLDER") { Description = "The folder that holds the run folders; runs/ by default.", Arity = ArgumentArity.ZeroOrOne };

    public static Command Create() =>
        Invocation.Define("runs", "Lists the runs in a folder or on a cluster.", [Folder, ClusterOptions.Cluster], RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        string? folder = call.Get(Folder);
        bool isCluster = ClusterOptions.AreUsed(call);
        if (folder is not null && (isCluster || !Directory.Exists(folder)))
            throw new InputException(isCluster ? "Give runs a folder or --cluster, not both." : $"There is no folder {folder}.");
        folder ??= FolderOptions.Home;
        RunEntry[] runs = isCluster ? await ClusterOptions.UseAsync(call, cluster => cluster.Roster.ListAsync()) : In(folder);
        call.Print(
            () => new JsonObject { ["runs"] = Json.List(runs.Select(RunText.JsonOf)) },
            () => runs.Length > 0 ? RunText.Table(runs) : [isCluster ? "The cluster has no runs." : $"There are no runs in {folder}."]);
        return ExitCode.Done;
    }

    private static RunEntry[] In(string folder) =>
        Directory.Exists(folder)
            ? [.. Directory.GetDirectories(folder).Where(run => RunFolder.IsRun(run) || RunLock.IsHeld(run))
                .Order(StringComparer.Ordinal).Select(EntryOf)]
            : [];

    private static RunEntry EntryOf(string folder)
    {
        try
        {
            return LocalRun.Entry(folder);
        }
        catch (InputException damage)
        {
            return new RunEntry(folder, "", new RunStatus(RunPhase.Failed, Error: damage.Message));
        }
    }
}
