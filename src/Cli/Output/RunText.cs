using System.Text.Json.Nodes;
using PbnStac.Reports.Prose;
using PbnStac.Storage;

namespace PbnStac.Cli.Output;

/// <summary>Where a run stands, for people and as JSON.</summary>
internal static class RunText
{
    public static string Describe(RunStatus status) => (status.Phase == RunPhase.Waiting ? "Waiting for a simulator silo" : status.Phase.ToString())
        + (status.Latest is { } latest ? $": {latest.Updates:N0} updates, epsilon {latest.Epsilon:0.00}" : "")
        + (status.Evaluated is { FailureRate: double failures } last
            ? $", network alone {Text.Length(last.MeanLength)} with {Words.Percent(failures)} failures"
            : "");

    public static IEnumerable<string> Lines(RunEntry run)
    {
        yield return run.Model.Length == 0 ? run.Name : $"{run.Name} ({run.Model})";
        yield return "  " + Describe(run.Status);
        if (run.Status.Latest is { } latest)
            yield return $"  {Words.Count(latest.Attractors, "attractor")} registered in {latest.Seconds:0} s; "
                + $"the last checkpoint has {Words.Count(run.Status.SavedUpdates, "update")}.";
        if (run.Status.Error is { } error) yield return "  " + error;
    }

    public static IEnumerable<string> Table(IEnumerable<RunEntry> runs) =>
        Text.Table(runs.Select(run => new[] { run.Name, run.Model, run.Status.Error is { } error
            ? $"{run.Status.Phase}: {error}"
            : Describe(run.Status) }).Prepend(["run", "model", "status"]));

    public static JsonObject JsonOf(RunEntry run) => new()
    {
        ["run"] = run.Name,
        ["model"] = run.Model,
        ["phase"] = run.Status.Phase.ToString().ToLowerInvariant(),
        ["updates"] = run.Status.Latest?.Updates ?? 0,
        ["saved_updates"] = run.Status.SavedUpdates,
        ["seconds"] = Math.Round(run.Status.Latest?.Seconds ?? 0, 2),
        ["registered"] = run.Status.Latest?.Attractors ?? 0,
        ["epsilon"] = run.Status.Latest?.Epsilon,
        ["mean_length"] = run.Status.Evaluated?.MeanLength,
        ["failure_rate"] = run.Status.Evaluated?.FailureRate,
        ["sessions"] = run.Status.Sessions > 0 ? run.Status.Sessions : null,
        ["error"] = run.Status.Error,
    };
}
