using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;
using PbnStac.Learner.Networks;
using PbnStac.Learner.Sampled;
using PbnStac.Storage;

namespace PbnStac.Learner;

/// <summary>Evaluates what a run has learnt, on checked attractors and with random numbers that training never saw.</summary>
internal static class FinalEvaluation
{
    // For each agent of a stopped run. Longer gives more runs, but someone is waiting, and a half-trained agent's failures are slow to play.
    private static readonly TimeSpan TimeWhenStopped = TimeSpan.FromSeconds(0.4);

    // The same for all the test pairs of a run on sampled pairs.
    private static readonly TimeSpan TimeForPairsWhenStopped = TimeSpan.FromSeconds(2);

    public static RunResult Of(RunRequest request, Checkpoint checkpoint, string reason, bool isFinished, string device, int threads)
    {
        if (request.IsSampled) return OfSampled(request, checkpoint, reason, isFinished, device, threads);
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

    /// <summary>The teacher stands in for the refined strategy. Both play the same pairs: as many as the slower has time for.</summary>
    private static RunResult OfSampled(RunRequest request, Checkpoint checkpoint, string reason, bool isFinished, string device, int threads)
    {
        using var hurry = new CancellationTokenSource(TimeForPairsWhenStopped);
        CancellationToken stop = isFinished ? default : hurry.Token;
        PolicyNetwork network = request.PolicyOf(checkpoint);
        ulong seed = Rng.Stream(request.Settings.Seed, long.MinValue);
        Pair[] pairs = HeldOutEvaluation.PairsFor(network, seed, stop);
        Evaluation teacher = HeldOutEvaluation.Of(network, pairs, searches: true, runs: null, seed, threads, stop);
        Evaluation alone = HeldOutEvaluation.Of(network, pairs[..teacher.Pairs], searches: false, runs: null, seed, threads, CancellationToken.None);
        return new(reason, isFinished, device, [], alone, teacher);
    }
}
