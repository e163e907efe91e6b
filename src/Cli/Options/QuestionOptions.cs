using System.CommandLine;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Models;

namespace PbnStac.Cli.Options;

/// <summary>From which cell types, to which.</summary>
internal static class QuestionOptions
{
    private static readonly Option<int> MaxSources =
        Common.Count<int>("--max-sources", "Of more sources than this, a sample is taken.", 1, 100_000, ProblemBuilder.DefaultMaxSources);
    private static readonly Option<int> Alternatives = Common.Count<int>("--alternatives", "The most protocols with other genes to add.", 0, 3, 3);

    public static Option<string> From { get; } = new("--from")
    {
        Description =
            "The source: an id (A3), a state, a pattern, markers (GATA1=1,PU1=0) or any. By default the model's initial states, or every attractor.",
        HelpName = "CELL",
    };

    public static Option<string> To { get; } = new("--to") { Description = "The target, named in the same way.", HelpName = "CELL" };

    public static Option<bool> Schedule { get; } =
        new("--schedule") { Description = "The same steps for every cell, with nothing to measure. One schedule serves all the sources." };

    public static Symbol[] All => [From, To, MaxSources, Alternatives, ModelOptions.MaxAttractors, .. LimitOptions.All, LimitOptions.MaxSteps];

    public static ProblemBuilder Builder(Invocation call, BooleanNetwork network, Limits limits, bool isForPlan) =>
        new(network, limits, ModelOptions.Listing(call), call.Stop)
        {
            MaxSources = call.Get(MaxSources),
            TimeLimit = call.Get(Common.Time),
            IsForPlan = isForPlan,
            IsSchedule = call.Get(Schedule),
        };

    public static Selector? Source(Invocation call, BooleanNetwork network, Pattern? initialStates) => call.Get(From) is { } from
        ? Selector.Parse(from, network)
        : initialStates is null ? null
        : new Selector($"the model's initial states, {Selector.Markers(initialStates, initialStates.HeldGenes(), network)}", null, initialStates);

    /// <summary>The question that the user asks of a model, or all its pairs where there is no --to.</summary>
    public static Problem Read(Invocation call, LoadedModel model, bool isForPlan = false)
    {
        ProblemBuilder builder = Builder(call, model.Network, LimitOptions.Read(call, model.Network, new Limits()), isForPlan);
        if (call.Has(From) && !call.Has(To)) throw new InputException("--from needs --to.");
        Problem problem = call.Get(To) is { } to
            ? builder.Ask(Source(call, model.Network, model.InitialStates), Selector.Parse(to, model.Network))
            : builder.AllPairs();
        return NeedsTwoAttractors(call, problem);
    }

    public static Problem NeedsTwoAttractors(Invocation call, Problem problem)
    {
        if (problem.Limits.Perturbation == PerturbationKind.Permanent || problem.Question?.Start is not null) return problem;
        if (problem.Attractors.Length > 1 || (problem.Question is not null && problem.Attractors.Length == 0)) return problem;
        call.Stop.ThrowIfCancellationRequested();
        throw new CommandException(ExitCode.NoStrategy,
            $"{(problem.IsComplete ? "The model has only one attractor" : "Only one attractor was found")}, so there is nothing to reprogram.");
    }

    public static PlanOptions Planning(Invocation call) => new()
    {
        Alternatives = call.Get(Alternatives),
        Schedule = call.Get(Schedule),
        Seed = call.Seed,
        Threads = call.Threads,
        TimeLimit = call.Get(Common.Time),
    };
}
