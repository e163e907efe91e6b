using System.CommandLine;
using PbnStac.Cli.Options;
using PbnStac.Control;
using PbnStac.Models;
using PbnStac.Silo;
using PbnStac.Storage;

namespace PbnStac.Cli.Commands;

internal static class ResumeCommand
{
    private static readonly Option<string> Device =
        new Option<string>("--device") { Description = "Where the learner runs from now on; by default as the run was started." }
            .AcceptOnlyFromAmong("auto", "cpu", "cuda");

    public static Command Create() => Invocation.Define(
        "resume", "Goes on with a run from its last checkpoint. With --cluster it also follows a run that is under way, or sends a run folder there.",
        [ClusterOptions.Run, ClusterOptions.Cluster, ClusterOptions.Detach, .. FolderOptions.All, Device, Common.Threads, Common.Time], RunAsync);

    private static async Task<int> RunAsync(Invocation call)
    {
        string run = call.Get(ClusterOptions.Run);
        if (!ClusterOptions.AreUsed(call)) return await FromFolderAsync(call, run, cluster: null);
        return await ClusterOptions.UseAsync(call, async cluster =>
        {
            bool isThere = RunName.IsValid(run) && (await cluster.Run(run).GetStatusAsync()).Phase != RunPhase.Absent;
            return await (isThere || !RunFolder.IsRun(run) ? ByNameAsync(call, run, cluster) : FromFolderAsync(call, run, cluster));
        });
    }

    private static async Task<int> ByNameAsync(Invocation call, string name, ClusterClient cluster)
    {
        RunEntry entry = await StatusCommand.EntryAsync(cluster, name);
        if (call.Has(Device) && !entry.Status.IsOver())
            throw new InputException($"The run {name} is under way. To change its device, stop it first.");
        using RunLock? folder = call.Get(ClusterOptions.Detach) ? null : FolderOptions.TakeFor(call, name, await cluster.FetchAsync(name));
        await cluster.Roster.ResumeAsync(name, call.Get(Common.Time)?.TotalSeconds, DeviceOf(call));
        return folder is null
            ? await TrainCommand.DetachAsync(call, cluster, name)
            : Conclude(call, await RunFollower.FollowAsync(call, cluster, name, folder), folder, name);
    }

    private static async Task<int> FromFolderAsync(Invocation call, string path, ClusterClient? cluster)
    {
        if (call.Has(FolderOptions.Out))
            throw new InputException("A run folder is resumed in place. To keep it as it is, first copy it with 'pbnstac fetch RUN --out COPY'.");
        using RunLock folder = RunLock.Take(path, () => RunFolder.CheckIsRun(path));
        RunData run = RunFolder.Load(path);
        if (run.Result is { IsFinished: true })
        {
            Invocation.Note("The run has finished already.");
            return Conclude(call, run, folder);
        }

        RunRequest request = run.Request.Resumed(call.Get(Common.Time)?.TotalSeconds, DeviceOf(call));
        request.Settings.Validate();
        if (cluster is null) return Conclude(call, await RunFollower.TrainLocallyAsync(call, request, run.Checkpoint, folder), folder);
        string name = await TrainCommand.SubmitAsync(call, cluster, request, run.Checkpoint, path);
        return call.Get(ClusterOptions.Detach)
            ? await TrainCommand.DetachAsync(call, cluster, name)
            : Conclude(call, await RunFollower.FollowAsync(call, cluster, name, folder), folder, name);
    }

    private static DeviceChoice? DeviceOf(Invocation call) => call.Get(Device) is { } name ? Enum.Parse<DeviceChoice>(name, ignoreCase: true) : null;

    private static int Conclude(Invocation call, RunData run, RunLock folder, string? name = null) =>
        TrainCommand.Conclude(call, run, folder.Folder, new PlanOptions { Seed = run.Request.Settings.Seed, Threads = call.Threads }, name);
}
