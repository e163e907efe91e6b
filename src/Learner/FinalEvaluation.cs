using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;
using PbnStac.Learner.Networks;
using PbnStac.Storage;

namespace PbnStac.Learner;

/// <summary>Evaluates what a run has learnt, on checked attractors and with random numbers that training never saw.</summary>
internal static class FinalEvaluation
{
    // For each agent of a stopped run. Longer gives more runs, but someone is waiting, and a half-trained agent's failures are slow to play.
    private static readonly TimeSpan TimeWhenStopped = TimeSpan.FromSeconds(0.4);

    public static RunResult Of(RunRequest request, Checkpoint checkpoint, string reason, bool isFinished, string device, int threads)
    {
        Problem problem = request.Problem.WithAttractorsOf(checkpoint.Strategy);
        ulong seed = Rng.Stream(request.Settings.Seed, long.MinValue);
        Evaluation Evaluate(IAgent agent)
        {
            using var hurry = new CancellationTokenSource(TimeWhenStopped);
            return Evaluation.Of(problem, agent, checkpoint.Strategy, runs: null, seed, threads, isFinished ? default : hurry.Token);
        }

        using NetworkAgent network = NetworkOf(request, checkpoint);
        return new(reason, isFinished, device, problem.Attractors, Evaluate(network), Evaluate(new StrategyAgent(checkpoint.Strategy)));
    }

    public static NetworkAgent NetworkOf(RunRequest request, Checkpoint checkpoint) =>
        new(new DecisionProcess(request.Problem with { Attractors = [] }), request.Settings, checkpoint.BestWeights());
}
