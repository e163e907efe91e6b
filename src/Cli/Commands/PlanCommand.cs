using System.CommandLine;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Models;
using PbnStac.Reports.Prose;
using PbnStac.Storage;

namespace PbnStac.Cli.Commands;

internal static class PlanCommand
{
    private static readonly Argument<string> Source =
        new("RUN|MODEL") { Description = "A run folder, or a model file, which is then solved for this question." };
    private static readonly Option<string> Steps = new("--steps") { Description = "Writes the protocol as state,flips.", HelpName = "F.csv" };
    private static readonly Option<string> Method =
        Common.Choice("--method", "For a model: search alone, or search with a network that is trained beside it.", "search", "both");

    public static Command Create() => Invocation.Define(
        "plan", "Gives the protocol that turns one cell type into another, and its chance of success.",
        [Source, .. QuestionOptions.All, Steps, Method, ModelOptions.Set, ModelOptions.Inputs, ModelOptions.Config,
            .. TrainingOptions.All, ClusterOptions.Cluster, .. Common.Computing], RunAsync);

    /// <summary>Done if any source that needs a protocol has one. Otherwise the first reason goes to standard error.</summary>
    public static int ExitCodeOf(IReadOnlyList<Plan> plans)
    {
        Plan[] lacking = [.. plans.Where(plan => plan.Advice is not null)];
        if (lacking.Length == 0) return ExitCode.Done;
        int found = plans.Count(plan => plan.Verdict == Verdict.Found), needing = found + lacking.Length;
        Invocation.Note($"{(found > 0 ? "warning: " : "")}No strategy{(needing > 1 ? $" for {lacking.Length} of {needing} sources" : "")}. "
            + lacking.MinBy(plan => plan.Verdict)!.Advice);
        return found > 0 ? ExitCode.Done : ExitCode.NoStrategy;
    }

    private static async Task<int> RunAsync(Invocation call)
    {
        string path = call.Get(Source);
        OutputPath.Check(call, call.Get(Steps));
        bool isRun = Directory.Exists(path);
        if (isRun && ClusterOptions.AreUsed(call))
            throw new InputException("A run folder is read on this machine. Leave out --cluster, or give plan the model file.");
        var (problem, strategy, wasExact) = isRun ? FromRun(call, path) : await FromModelAsync(call, path);
        Plan[] plans = [.. Activity.Run("Checking the plan", () => new PlanWriter(QuestionOptions.Planning(call))
            .Write(problem, strategy, wasExact, call.Stop))];
        if (call.Get(Steps) is { } file)
        {
            CsvFile.Write(file, plans.SelectMany(plan => plan.Steps).DistinctBy(step => step.State)
                .Select(step => new[] { step.State.ToString(), CsvFile.Flips(problem.Network, step.Flips.Select(flip => flip.Gene.Index)) })
                .Prepend(["state", "flips"]));
        }
        call.Print(() => PlanJson.AddTo([], problem, plans), () => new PlanText(problem, plans).Lines().Append(isRun
            ? $"For a report with figures: pbnstac report {Words.Quoted(path)}"
            : "For a report with figures, give the same arguments to pbnstac train, and its run folder to pbnstac report."));
        return ExitCodeOf(plans);
    }

    private static async Task<(Problem, Strategy, bool)> FromModelAsync(Invocation call, string path)
    {
        LoadedModel model = ModelOptions.Load(call, path);
        if (!call.Has(QuestionOptions.To)) throw new InputException("plan needs a target: give --to.");
        bool isCluster = ClusterOptions.AreUsed(call), trains = call.Get(Method) == "both" || TrainingOptions.All.OfType<Option>().Any(call.Has);
        if (!isCluster && !trains) return Search(call, Ask(call, model));
        RunData run = await (isCluster
            ? OnClusterAsync(call, path, model, trains)
            : RunFollower.TrainLocallyAsync(call, RequestFor(call, path, model), earlier: null, folder: null));
        return (run.Request.Problem, run.Checkpoint.Strategy, run.Checkpoint.IsSearchExact);
    }

    private static Problem Ask(Invocation call, LoadedModel model) => Activity.Run("Finding attractors", () => QuestionOptions.Read(call, model));

    private static RunRequest RequestFor(Invocation call, string path, LoadedModel model) =>
        RunRequests.Read(call, path, model, TrainingOptions.Read(call));

    // The run is there for this answer only, so it is not kept.
    private static Task<RunData> OnClusterAsync(Invocation call, string path, LoadedModel model, bool trains) =>
        ClusterOptions.UseAsync(call, async cluster =>
        {
            RunRequest request = RequestFor(call, path, model);
            if (!trains) request = request with { Settings = request.Settings with { MaxUpdates = 0, Proposes = false } };
            string name = await TrainCommand.SubmitAsync(call, cluster, request, earlier: null, $"plan-{Path.GetFileNameWithoutExtension(path)}");
            RunData run = await RunFollower.FollowAsync(call, cluster, name, folder: null);
            await cluster.Roster.DeleteAsync(name).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return run;
        });

    private static (Problem, Strategy, bool) FromRun(Invocation call, string folder)
    {
        RunData run = RunFolder.Load(folder);
        if (call.Has(ModelOptions.Set) || call.Has(ModelOptions.Inputs) || call.Has(ModelOptions.Config))
            throw new InputException(
                "--set, --inputs and --config change the model, and with it a run's attractors. Give plan the model file instead.");
        Problem trained = run.Problem();
        BooleanNetwork network = trained.Network;
        Limits limits = LimitOptions.Read(call, network, trained.Limits);
        Selector? to = call.Get(QuestionOptions.To) is { } text ? Selector.Parse(text, network) : null;
        if (to is null && trained.Question is null) throw new InputException("plan needs a target: give --to.");

        Problem asked = to is null && !call.Has(QuestionOptions.From)
            ? trained with { Limits = limits }
            : QuestionOptions.Builder(call, network, limits)
                .Ask(trained, QuestionOptions.Source(call, network, run.Request.InitialStates), to ?? Selector.Of(trained.Question!.Goal));
        if (!limits.IsSameAs(trained.Limits)) Invocation.Note("These limits differ from the run's, so the search is made again.");
        else if (run.Checkpoint.IsSearchDone && run.Checkpoint.Strategy.Answering(asked, trained) is { } stored)
            return (asked, stored, run.Checkpoint.IsSearchExact);
        else Invocation.Note("The run holds no finished strategy for this question, so it is searched for now.");
        return Search(call, asked);
    }

    private static (Problem, Strategy, bool) Search(Invocation call, Problem problem) => Activity.Run("Searching", () =>
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(call.Stop);
        if (!call.Has(Common.Time)) stop.CancelAfter(Reprogramming.DefaultSearchTime(problem.Question!));
        Planner planner = LocalSearch.Run(problem, new SearchSettings(), call.Seed, call.Threads, stop.Token);
        return (problem, planner.Strategy(), planner.IsExact);
    });
}
