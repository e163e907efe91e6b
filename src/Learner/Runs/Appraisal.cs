using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Simulation;
using PbnStac.Learner.Networks;

namespace PbnStac.Learner.Runs;

/// <summary>Judges what a run has learnt, on checked attractors and with random numbers that training never saw.</summary>
internal static class Appraisal
{
    public static RunResult Of(RunRequest request, Checkpoint checkpoint, string reason, bool isFinished, string device, int threads)
    {
        Problem problem = Extended(request.Problem, checkpoint.Strategy);
        using NetworkAgent network = NetworkOf(request, checkpoint);
        Evaluation Judge(IAgent agent)
        {
            // Someone who has stopped a run is waiting, and a half-trained agent's many failures are slow to play.
            using var hurry = new CancellationTokenSource(TimeSpan.FromSeconds(0.4));
            return Evaluation.Of(problem, agent, checkpoint.Strategy, runs: null,
                Rng.Stream(request.Settings.Seed, long.MinValue), threads, isFinished ? default : hurry.Token);
        }

        return new(reason, isFinished, device, problem.Attractors, Judge(network), Judge(new StrategyAgent(checkpoint.Strategy)));
    }

    public static NetworkAgent NetworkOf(RunRequest request, Checkpoint checkpoint) =>
        new(new Arena(request.Problem with { Attractors = [] }), request.Settings, checkpoint.BestWeights());

    /// <summary>An all-pairs problem with the attractors that were first met in training, which get the next ids.</summary>
    public static Problem Extended(Problem problem, Strategy strategy)
    {
        if (problem.Question is not null) return problem;
        var arena = new Arena(problem);
        int known = arena.Catalog.Attractors.Count;
        foreach (Place place in strategy.Places) arena.Catalog.Locate(place.Witness);
        IEnumerable<KnownAttractor> added = arena.Catalog.Attractors.Skip(known)
            .Select((attractor, i) => KnownAttractor.Of(new ListedAttractor(AttractorList.IdAt(problem.Attractors.Length + i), attractor, Basin: 0)));
        return problem with { Attractors = [.. problem.Attractors, .. added] };
    }
}
