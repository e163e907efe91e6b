using System.Collections.Immutable;
using System.CommandLine;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Control;
using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Learner;
using PbnStac.Learner.Networks;
using PbnStac.Models;
using PbnStac.Reports;
using PbnStac.Silo;
using PbnStac.Storage;

namespace PbnStac.Cli.Commands;

internal static class PlanCommand
{
    private static readonly Argument<string> Source =
        new("RUN|MODEL") { Description = "A run folder, or a model file, which is then solved for this question." };
    private static readonly Option<string> Steps = new("--steps") { Description = "Writes the protocol as state,flips.", HelpName = "F.csv" };
    private static readonly Option<string> Method =
        Common.Choice("--method", "For a model: search alone, or search with a network that is trained beside it.", "search", "both");
    private static readonly Option<string> Agent =
        Common.Choice("--agent", "For a run: who chooses the steps, the search or the network alone.", "refined", "network");

    public static Command Create() => Invocation.Define(
        "plan", "Gives the protocol that turns one cell type into another, and its chance of success.",
        [Source, .. QuestionOptions.All, QuestionOptions.Schedule, Steps, ReportOptions.File, Method, Agent, ModelOptions.Set,
            ModelOptions.Inputs, ModelOptions.Config, .. TrainingOptions.All, ClusterOptions.Cluster, .. Common.Computing], RunAsync);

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
        ReportOptions.Check(call);
        bool isRun = Directory.Exists(path);
        if (isRun && ClusterOptions.AreUsed(call))
            throw new InputException("A run folder is read on this machine. Leave out --cluster, or give plan the model file.");
        if (!isRun && call.Get(Agent) == "network")
            throw new InputException("--agent network needs a run folder. Make one from the model with pbnstac train.");
        var (problem, plans) = isRun ? FromRun(call, path) : await FromModelAsync(call, path);
        if (call.Get(Steps) is { } file) WriteSteps(file, problem.Network, plans, call.Get(QuestionOptions.Schedule), call.Seed);
        ReportOptions.Write(call, Path.TrimEndingDirectorySeparator(path), request => Report.Of(request, problem, plans));
        call.Print(() => PlanJson.AddTo([], problem, plans),
            () => new PlanText(problem, plans, call.Get(QuestionOptions.Schedule)).Lines().Append(ReportOptions.Hint(call)));
        return ExitCodeOf(plans);
    }

    private static void WriteSteps(string file, BooleanNetwork network, ImmutableArray<Plan> plans, bool isSchedule, ulong seed)
    {
        string Switches(ProtocolStep step) => string.Join(' ', step.Flips.Select(flip =>
        {
            bool needsLevel = isSchedule || step.Perturbation != PerturbationKind.Instant || network.ComponentOf(flip.Gene.Index).MaxLevel > 1;
            return network.IdOf(flip.Gene.Index) + (needsLevel ? $"={network.LevelAfter(flip.Gene.Index, flip.On)}" : "");
        }));

        IEnumerable<string[]> rows = StepTable.Rows(network, isSchedule ? [.. plans.Where(plan => !plan.Steps.IsEmpty).Take(1)] : plans, seed)
            .Select(row => new[] { network.Format(row.State), Switches(row.Step) });
        CsvFile.Write(file, rows.Prepend(["state", "flips"]));
    }

    private static async Task<Answer> FromModelAsync(Invocation call, string path)
    {
        LoadedModel model = ModelOptions.Load(call, path);
        if (!call.Has(QuestionOptions.To)) throw new InputException("plan needs a target: give --to.");
        bool trains = call.Get(Method) == "both" || TrainingOptions.All.OfType<Option>().Any(call.Has);
        if (ClusterOptions.AreUsed(call)) return await ClusterOptions.UseAsync(call, cluster => OnClusterAsync(call, path, model, cluster, trains));
        if (!trains) return Search(call, Ask(call, model));
        RunData run = await RunFollower.TrainLocallyAsync(call, RequestFor(call, path, model), earlier: null, folder: null);
        return Describe(call, run.Request.Problem, run.Checkpoint.Strategy);
    }

    private static Problem Ask(Invocation call, LoadedModel model) =>
        Activity.Run("Finding attractors", () => QuestionOptions.Read(call, model, isForPlan: true));

    private static RunRequest RequestFor(Invocation call, string path, LoadedModel model) =>
        RunRequests.Read(call, path, model, TrainingOptions.Read(call));

    private static async Task<Answer> OnClusterAsync(Invocation call, string path, LoadedModel model, ClusterClient cluster, bool trains)
    {
        RunRequest request = RunRequests.Read(call, path, model, TrainingOptions.Read(call), isForPlan: !trains);
        if (trains) return Describe(call, request.Problem, await SolveAsync(request));

        Strategy Search(Problem problem, int patience)
        {
            SearchSettings search = request.Settings.Search with { Patience = patience };
            TrainingSettings searchAlone = request.Settings with { MaxUpdates = 0, Proposes = false, Search = search };
            return SolveAsync(request with { Problem = problem, Settings = searchAlone, InitialStates = null }).GetAwaiter().GetResult();
        }

        return new(request.Problem, await Task.Run(() => Reprogramming.Answer(request.Problem, QuestionOptions.Planning(call), call.Stop, Search)));

        // The run is there for this answer only, so it is not kept.
        async Task<Strategy> SolveAsync(RunRequest submitted)
        {
            string name = await TrainCommand.SubmitAsync(call, cluster, submitted, earlier: null, $"plan-{Path.GetFileNameWithoutExtension(path)}");
            RunData run = await RunFollower.FollowAsync(call, cluster, name, folder: null);
            await cluster.Roster.DeleteAsync(name).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return run.Checkpoint.Strategy;
        }
    }

    private static Answer FromRun(Invocation call, string folder)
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

        bool isAsTrained = to is null && !call.Has(QuestionOptions.From) && limits.Perturbation != PerturbationKind.Permanent;
        Problem asked = isAsTrained
            ? trained with { Limits = limits }
            : QuestionOptions.Builder(call, network, limits, isForPlan: true)
                .Ask(trained, QuestionOptions.Source(call, network, run.Request.InitialStates), to ?? Selector.Of(trained.Question!.Goal));
        if (call.Get(Agent) == "network") return FromNetwork(call, asked, run);
        if (call.Get(QuestionOptions.Schedule) || asked.Question!.Start is not null) return Search(call, asked);
        if (run.Request.IsSampled && limits.Perturbation == trained.Limits.Perturbation)
            return Search(call, asked, run.Request.PolicyOf(run.Checkpoint));
        if (!limits.IsSameAs(trained.Limits)) Invocation.Note("These limits differ from the run's, so the search is made again.");
        else if (run.Checkpoint.IsSearchDone && run.Checkpoint.Strategy.Answering(asked, trained) is { } stored)
            return Describe(call, asked, stored);
        else Invocation.Note("The run holds no finished strategy for this question, so it is searched for now.");
        return Search(call, asked);
    }

    private static Answer FromNetwork(Invocation call, Problem asked, RunData run)
    {
        Limits trained = run.Request.Problem.Limits;
        if (call.Get(QuestionOptions.Schedule) || asked.Question!.Start is not null)
            throw new InputException("The network chooses from the cell type that it sees, so it needs a source at rest and no --schedule.");
        if (asked.Limits.Perturbation != trained.Perturbation)
            throw new InputException($"This run's network knows only --perturbation {trained.Perturbation.ToString().ToLowerInvariant()}.");
        if (!run.Request.IsSampled && !asked.Limits.IsSameAs(trained))
            throw new InputException("This run's network knows only the limits that it was trained with. Leave out --agent network to search.");
        if (!run.Request.IsSampled) Libtorch.Require();

        PlanOptions options = QuestionOptions.Planning(call);
        return new(asked, Activity.Run("Checking the network's steps", () => run.Request.IsSampled
            ? AgentPlans.Of(asked, run.Request.PolicyOf(run.Checkpoint), options, call.Stop)
            : BdqPlans.Of(asked, run, options, call.Stop)));
    }

    private static Answer Search(Invocation call, Problem problem, PolicyNetwork? guide = null) => new(problem, Activity.Run("Searching",
        progress => Reprogramming.Answer(problem, QuestionOptions.Planning(call) with { Progress = progress, Guide = guide }, call.Stop)));

    private static Answer Describe(Invocation call, Problem problem, Strategy strategy) => new(problem, Activity.Run("Checking the plan",
        progress => Reprogramming.Describe(problem, strategy, QuestionOptions.Planning(call) with { Progress = progress }, call.Stop)));

    private sealed record Answer(Problem Problem, ImmutableArray<Plan> Plans);
}
