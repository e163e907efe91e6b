using System.CommandLine;
using System.Text.Json.Nodes;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Learner;
using PbnStac.Learner.Runs;
using PbnStac.Models;

namespace PbnStac.Cli.Commands;

internal static class TrainCommand
{
    private static readonly Option<string> Out = new("--out") { Description = "The run folder to write; by default a new one under runs/.", HelpName = "RUN" };
    private static readonly Option<bool> Force = new("--force") { Description = "Replace the run that --out already holds." };

    public static Command Create() => Invocation.Define(
        "train", "Trains a strategy for all pairs of cell types, or for one target, and saves it as a run.",
        [.. ModelOptions.Reading, Out, Force, .. QuestionOptions.All, .. TrainingOptions.All, .. Common.Computing], RunAsync);

    /// <summary>Prints how a run ended, with its plans if it was asked one question, and gives the exit code.</summary>
    public static int Conclude(Invocation call, RunData run, string folder, PlanOptions planning)
    {
        RunResult result = run.Result!;
        Problem problem = run.Problem();
        Plan[] plans = problem.Question is null ? [] : [.. Activity.Run("Checking the plan", () => new PlanWriter(planning).Write(problem, run.Checkpoint.Strategy, run.Checkpoint.IsSearchExact, call.Stop))];
        call.Print(() => plans.Length == 0 ? JsonOf(call, run, folder) : PlanJson.AddTo(JsonOf(call, run, folder), problem, plans), () =>
        [
            $"Trained on {run.Request.ModelName} for {call.Elapsed.TotalSeconds:0.0} s ({run.Checkpoint.Trainer.Updates:N0} updates on {result.Device}); {result.Reason}.",
            .. EvaluationText.Lines(("refined strategy", result.Refined), ("network alone", result.Network)),
            "",
            .. plans.Length == 0 ? [] : new PlanText(problem, plans).Lines().Append(""),
            $"The run is in {folder}.",
            $"  A protocol:  pbnstac plan {Text.Quoted(folder)}{(plans.Length == 0 ? " --from A1 --to A2" : "")}",
            $"  The report:  pbnstac report {Text.Quoted(folder)}",
        ]);
        return plans.Length > 0 ? PlanCommand.ExitCodeOf(plans) : result.Refined.ReachablePairs > 0 || result.Network.All.Successes() > 0 ? ExitCode.Done : ExitCode.NoStrategy;
    }

    private static async Task<int> RunAsync(Invocation call)
    {
        TrainingSettings settings = TrainingOptions.Read(call);
        LoadedModel model = ModelOptions.Load(call);
        string name = Path.GetFileName(call.Get(ModelOptions.Model)), folder = call.Get(Out) ?? UnusedFolder(name);
        RunFolder.CheckFree(folder, call.Get(Force));
        Problem problem = Activity.Run("Finding attractors", () => QuestionOptions.Read(call, model));
        RunData run = await RunFollower.TrainLocallyAsync(call, new RunRequest(name, call.Arguments, problem, settings, model.InitialStates), earlier: null, folder);
        return Conclude(call, run, folder, QuestionOptions.Planning(call));
    }

    private static string UnusedFolder(string modelName) => Enumerable.Range(1, int.MaxValue)
        .Select(number => Path.Combine("runs", (Path.GetFileNameWithoutExtension(modelName).Trim('.') is { Length: > 0 } stem ? stem : "run") + (number > 1 ? $"-{number}" : "")))
        .First(folder => !Path.Exists(folder));

    private static JsonObject JsonOf(Invocation call, RunData run, string folder) => new()
    {
        ["run"] = folder,
        ["attractors"] = run.Result!.Attractors.Length,
        ["seconds"] = Math.Round(call.Elapsed.TotalSeconds, 2),
        ["network"] = Json.Of(run.Result.Network),
        ["refined"] = Json.Of(run.Result.Refined),
        ["finished"] = run.Result.IsFinished,
        ["updates"] = run.Checkpoint.Trainer.Updates,
        ["boosts"] = run.Checkpoint.Trainer.Exploration.Boosts,
        ["registered"] = run.Checkpoint.Registry.Length,
        ["device"] = run.Result.Device,
    };
}
