using System.CommandLine;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Silo;
using PbnStac.Storage;

namespace PbnStac.Cli.Commands;

internal static class StatusCommand
{
    public static Command Create() => Invocation.Define("status", "Says where a run stands.", [ClusterOptions.Run, ClusterOptions.Cluster], RunAsync);

    public static async Task<RunEntry> EntryAsync(ClusterClient cluster, string name)
    {
        RunName.Checked(name);
        return Array.Find(await cluster.Roster.ListAsync(), run => run.Name == name) ?? throw RunName.Unknown(name);
    }

    public static int Print(Invocation call, RunEntry run, params string[] hints)
    {
        call.Print(() => RunText.JsonOf(run), () => RunText.Lines(run).Concat(hints));
        return ExitCode.Done;
    }

    private static async Task<int> RunAsync(Invocation call)
    {
        string run = call.Get(ClusterOptions.Run);
        return Print(
            call, ClusterOptions.AreUsed(call) ? await ClusterOptions.UseAsync(call, cluster => EntryAsync(cluster, run)) : LocalRun.Entry(run));
    }
}
