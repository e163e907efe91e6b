using System.CommandLine;
using System.Text.Json.Nodes;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Learner;
using PbnStac.Learner.Networks;
using PbnStac.Learner.Sampled;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Cli.Commands;

internal static class EvaluateCommand
{
    private static readonly Argument<string> Folder = new("RUN") { Description = "A run folder." };
    private static readonly Option<string> Agent =
        Common.Choice("--agent", "Who plays: the refined strategy, or the network alone.", "refined", "network");
    private static readonly Option<int> Runs =
        Common.Count<int>("--runs", "The runs of each pair; at least 10 by default, and more where pairs are few.", 1, 1_000_000);
    private static readonly Option<string> Policy =
        new("--policy") { Description = "Writes the agent's table as state,target,flips.", HelpName = "F.csv" };

    public static Command Create() =>
        Invocation.Define("evaluate", "Plays every pair of a run afresh.", [Folder, Agent, Runs, Policy, .. Common.Computing], Run);

    private static int Run(Invocation call)
    {
        OutputPath.Check(call, call.Get(Policy));
        RunData run = RunFolder.Load(call.Get(Folder));
        if (run.Request.IsSampled) return RunOnSampledPairs(call, run);
        Strategy refined = run.Checkpoint.Strategy;
        Problem problem = run.Problem().WithAttractorsOf(refined);
        bool isNetwork = call.Get(Agent) == "network";
        if (isNetwork) Libtorch.Require();
        IAgent agent = isNetwork ? FinalEvaluation.NetworkOf(run.Request, run.Checkpoint) : new StrategyAgent(refined);
        using var owned = agent as IDisposable;

        Evaluation evaluation = Activity.Run("Playing every pair", () =>
            Evaluation.Of(problem, agent, refined, call.Has(Runs) ? call.Get(Runs) : null,
                Rng.Stream(call.Seed, long.MaxValue), call.Threads, call.Stop));
        if (call.Get(Policy) is { } path) CsvFile.Write(path, Table(problem, agent, refined).Prepend(["state", "target", "flips"]));
        call.Print(() => Json.Of(evaluation), () => EvaluationText.Lines((isNetwork ? "network alone" : "refined strategy", evaluation)));
        return ExitCode.Done;
    }

    private static int RunOnSampledPairs(Invocation call, RunData run)
    {
        if (call.Has(Policy))
            throw new InputException("A run on sampled pairs has no table of all pairs. For one pair, use plan RUN --agent network --steps F.csv.");
        bool isNetwork = call.Get(Agent) == "network";
        PolicyNetwork network = run.Request.PolicyOf(run.Checkpoint);
        ulong seed = Rng.Stream(call.Seed, long.MaxValue);
        Evaluation evaluation = Activity.Run("Playing pairs that training never saw", () => HeldOutEvaluation.Of(
            network, HeldOutEvaluation.PairsFor(network, seed, call.Stop), searches: !isNetwork, call.Has(Runs) ? call.Get(Runs) : null, seed,
            call.Threads, call.Stop));

        JsonObject json = Json.Of(evaluation);
        json["held_out"] = true;
        call.Print(() => json, () => EvaluationText.HeldOutLines((isNetwork ? "network alone" : "with quick search", evaluation)));
        return ExitCode.Done;
    }

    private static IEnumerable<string[]> Table(Problem problem, IAgent agent, Strategy refined)
    {
        BooleanNetwork network = problem.Network;
        var mdp = new DecisionProcess(problem);
        foreach (var witness in refined.States.Select(place => place.Witness).Concat(problem.Attractors.Select(known => known.Witness)))
            mdp.Catalog.Locate(witness);
        foreach (Goal goal in mdp.Goals())
        {
            RestingState[] rests = [.. mdp.RestingStates.Where(rest => !goal.IsMetBy(rest.Attractor))];
            foreach (var (rest, flips) in rests.Zip(agent.Choose(rests, goal)))
            {
                if (flips is null) continue;
                yield return [network.Format(rest.View), network.Format(goal.Pattern), CsvFile.Flips(mdp.Switches, rest.View, flips)];
            }
        }
    }
}
