using PbnStac.Control.Policies;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;

namespace PbnStac.Learner.Sampled;

/// <summary>Plays the network alone, or its teacher, on pairs that training never saw.</summary>
internal static class HeldOutEvaluation
{
    // Pairs differ far more than the runs of one do, so there are many pairs with few runs. More narrow the figures.
    private const int TestPairs = 400, DefaultRuns = 5;

    // An evaluation that may be stopped makes sure of so many pairs.
    private const int FewestPairs = 8;

    public static Pair[] PairsFor(PolicyNetwork network, ulong seed, CancellationToken stop = default)
    {
        Pair[] pairs = new PairSampler(network.Core, seed, stop).HeldOut(PairUse.Test, TestPairs);
        return pairs.Length > 0 ? pairs : new PairSampler(network.Core, seed, default).HeldOut(PairUse.Test, FewestPairs);
    }

    /// <param name="network">The trained network.</param>
    /// <param name="pairs">Of its core problem.</param>
    /// <param name="searches">Whether the teacher plays.</param>
    /// <param name="runs">The runs a pair; null for a few.</param>
    /// <param name="seed">Seeds the runs.</param>
    /// <param name="threads">The threads to use.</param>
    /// <param name="stop">Leaves out the pairs not yet begun.</param>
    public static Evaluation Of(PolicyNetwork network, Pair[] pairs, bool searches, int? runs, ulong seed, int threads, CancellationToken stop)
    {
        Tally? PlayUnlessLate(PolicyNetwork shared, int i) =>
            i >= FewestPairs && stop.IsCancellationRequested ? null : Play(shared, pairs[i], searches, runs ?? DefaultRuns, Rng.Stream(seed, i));
        Tally[] tallies = [.. Workers.Map(Workers.Create(threads, () => network), pairs.Length, PlayUnlessLate).OfType<Tally>()];
        Tally[] reached = Array.FindAll(tallies, tally => tally.Successes() > 0);
        return new(tallies.Length, reached.Length, Tally.Sum(tallies), Tally.Sum(reached));
    }

    public static Tally Play(PolicyNetwork network, Pair pair, bool searches, int runs, ulong seed)
    {
        var played = new PairSolver(network, pair, seed);
        IAgent agent = searches ? new PairSolver(network, pair, ~seed) : played.Network;
        return Evaluator.Play(played.Simulator, agent, [pair], runs, played.Mdp.MaxSteps, seed)[0];
    }
}
