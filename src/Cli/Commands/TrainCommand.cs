using System.CommandLine;
using System.Text.Json.Nodes;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner.Networks;
using PbnStac.Models;
using PbnStac.Reports.Prose;
using PbnStac.Silo;
using PbnStac.Storage;

namespace PbnStac.Cli.Commands;

internal static class TrainCommand
{
    // With more, a simulator would play too few transitions a round to be worth its copy of the weights.
    private const int MostDefaultSimulators = 256;

    public static Command Create() => Invocation.Define(
        "train", "Trains a strategy for all pairs of cell types, or for one target, and saves it as a run.",
        [.. ModelOptions.Reading, .. FolderOptions.All, .. QuestionOptions.All, .. TrainingOptions.All,
            ClusterOptions.Cluster, ClusterOptions.Name, ClusterOptions.Detach, .. Common.Computing],
        RunAsync);

    /// <summary>Prints how a run ended, with its plans if it was asked one question, and gives the exit code.</summary>
    public static int Conclude(Invocation call, RunData run, string folder, PlanOptions planning, string? nameOnCluster = null)
    {
        RunResult result = run.Result!;
        Problem problem = run.Problem();
        Plan[] plans = problem.Question is null
            ? []
            : [.. Activity.Run("Checking the plan", () => Reprogramming.Describe(problem, run.Checkpoint.Strategy, planning, call.Stop))];
        string somePair = run.Request.IsSampled ? " --from STATE --to STATE" : " --from A1 --to A2";
        JsonObject json = JsonOf(call, run, folder);
        if (nameOnCluster is not null) json["name"] = nameOnCluster;
        call.Print(() => plans.Length == 0 ? json : PlanJson.AddTo(json, problem, plans), () =>
        [
            $"Trained on {run.Request.ModelName} for {call.Elapsed.TotalSeconds:0.0} s ({run.Checkpoint.Trainer.Updates:N0} "
                + $"updates on {result.Device}); {result.Reason}.",
            .. run.Request.IsSampled
                ? EvaluationText.HeldOutLines(("with quick search", result.Refined), ("network alone", result.Network))
                : EvaluationText.Lines(("refined strategy", result.Refined), ("network alone", result.Network)),
            "",
            .. plans.Length == 0 ? [] : new PlanText(problem, plans).Lines().Append(""),
            $"The run is in {folder}.",
            $"  A protocol:  pbnstac plan {Words.Quoted(folder)}{(plans.Length == 0 ? somePair : "")}",
            $"  The report:  pbnstac report {Words.Quoted(folder)}",
            .. result.IsFinished ? [] : new[] { $"  To go on:    pbnstac resume {ClusterOptions.Naming(call, nameOnCluster ?? folder)}" },
        ]);
        return plans.Length > 0 ? PlanCommand.ExitCodeOf(plans)
            : result.Refined.ReachablePairs > 0 || result.Network.All.Successes() > 0 ? ExitCode.Done : ExitCode.NoStrategy;
    }

    /// <summary>Starts a run on a cluster and returns its name: --name, or one made from the last part of <paramref name="path"/>.</summary>
    public static Task<string> SubmitAsync(Invocation call, ClusterClient cluster, RunRequest request, Checkpoint? earlier, string path)
    {
        // A new run has a simulator for each of the cluster's threads, not this machine's.
        if (earlier is null && !call.Has(TrainingOptions.Simulators) && cluster.SimulatorThreads > 0)
            request = request with { Settings = request.Settings with { Simulators = Math.Min(cluster.SimulatorThreads, MostDefaultSimulators) } };
        ClusterLimits.Check(request);
        string? chosen = call.Get(ClusterOptions.Name);
        return cluster.SubmitAsync(chosen ?? RunName.From(Path.GetFileName(Path.TrimEndingDirectorySeparator(path))),
            mayRename: chosen is null, request, earlier);
    }

    /// <summary>Says how to come back to a run that is left to the cluster.</summary>
    public static async Task<int> DetachAsync(Invocation call, ClusterClient cluster, string name)
    {
        string naming = ClusterOptions.Naming(call, name), folder = call.Get(FolderOptions.Out) is { } chosen ? $" --out {Words.Quoted(chosen)}" : "";
        return StatusCommand.Print(
            call, await StatusCommand.EntryAsync(cluster, name), $"To look:    pbnstac status {naming}",
            $"To follow:  pbnstac resume {naming}{folder}", $"To copy:    pbnstac fetch {naming}{folder}");
    }

    // The cluster is called first, so that one that cannot be reached is reported before any long work.
    private static Task<int> RunAsync(Invocation call)
    {
        TrainingSettings settings = TrainingOptions.Read(call);
        LoadedModel model = ModelOptions.Load(call);
        if (!ClusterOptions.AreUsed(call)) Libtorch.RequireInstalled();
        return ClusterOptions.AreUsed(call)
            ? ClusterOptions.UseAsync(call, cluster => TrainAsync(call, settings, model, cluster))
            : TrainAsync(call, settings, model, cluster: null);
    }

    private static async Task<int> TrainAsync(Invocation call, TrainingSettings settings, LoadedModel model, ClusterClient? cluster)
    {
        string modelPath = call.Get(ModelOptions.Model);
        string stem = call.Get(ClusterOptions.Name)
            ?? (Path.GetFileNameWithoutExtension(modelPath).Trim('.') is { Length: > 0 } trimmed ? trimmed : "run");
        using RunLock? folder = call.Get(ClusterOptions.Detach) ? null : FolderOptions.TakeNew(call, stem);
        RunRequest request = RunRequests.Read(call, modelPath, model, settings);
        if (cluster is null)
            return Conclude(call, await RunFollower.TrainLocallyAsync(call, request, earlier: null, folder),
                folder!.Folder, QuestionOptions.Planning(call));

        string name = await SubmitAsync(call, cluster, request, earlier: null, folder?.Folder ?? call.Get(FolderOptions.Out) ?? stem);
        return folder is null
            ? await DetachAsync(call, cluster, name)
            : Conclude(call, await RunFollower.FollowAsync(call, cluster, name, folder), folder.Folder, QuestionOptions.Planning(call), name);
    }

    private static JsonObject JsonOf(Invocation call, RunData run, string folder) => new()
    {
        ["run"] = folder,
        ["attractors"] = run.Result!.Attractors.Length,
        ["seconds"] = Math.Round(call.Elapsed.TotalSeconds, 2),
        ["network"] = Json.Of(run.Result.Network),
        ["refined"] = Json.Of(run.Result.Refined),
        ["finished"] = run.Result.IsFinished,
        ["updates"] = run.Checkpoint.Trainer.Updates,
        ["transitions"] = run.Checkpoint.Round * run.Request.Settings.TransitionsPerRound,
        ["held_out"] = run.Request.IsSampled,
        ["boosts"] = run.Checkpoint.Trainer.Exploration.Boosts,
        ["registered"] = run.Checkpoint.Registry.Length,
        ["device"] = run.Result.Device,
    };
}
