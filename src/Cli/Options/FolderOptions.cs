using System.CommandLine;
using PbnStac.Storage;
using PbnStac.Storage.Formats;

namespace PbnStac.Cli.Options;

/// <summary>Where a run is written.</summary>
internal static class FolderOptions
{
    public const string Home = "runs";

    public static Option<string> Out { get; } =
        new("--out") { Description = "The run folder to write; by default one under runs/.", HelpName = "RUN" };

    public static Option<bool> Force { get; } = new("--force") { Description = "Replace the run that --out already holds." };

    public static Symbol[] All => [Out, Force];

    /// <summary>Takes the folder for a new run: --out, or else one that is not in use.</summary>
    public static RunLock TakeNew(Invocation call, string stem) => call.Get(Out) is { } folder
        ? RunLock.Take(folder, () => RunFolder.CheckFree(folder, call.Get(Force)))
        : Enumerable.Range(1, int.MaxValue).Select(number => Path.Combine(Home, stem + (number > 1 ? $"-{number}" : "")))
            .Where(unused => !Path.Exists(unused)).Select(RunLock.TryTake).OfType<RunLock>().First();

    /// <summary>Takes the folder for a copy of a run. Without --force it replaces only an earlier state of the same run.</summary>
    /// <param name="call">The command.</param>
    /// <param name="name">The run's name, which is also the folder's where that holds the run already.</param>
    /// <param name="run">The run, unless it has no checkpoint yet.</param>
    public static RunLock TakeFor(Invocation call, string name, RunData? run)
    {
        string folder = call.Get(Out) ?? (RunFolder.IsRun(name) ? name : Path.Combine(Home, name));
        return RunLock.Take(folder, () =>
            RunFolder.CheckFree(folder, call.Get(Force) || (run is not null && RunFolder.IsRun(folder) && IsEarlier(RunFolder.Load(folder), run))));
    }

    private static bool IsEarlier(RunData held, RunData run) =>
        held.Checkpoint.Round <= run.Checkpoint.Round && Untimed(held).SequenceEqual(Untimed(run));

    private static byte[] Untimed(RunData run) =>
        JsonFormat.Current.Write(run.Request with { Settings = run.Request.Settings with { Seconds = null } });
}
