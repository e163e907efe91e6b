using PbnStac.Control.Heuristics;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Models;

namespace PbnStac.Control.Policies;

/// <summary>The search for one question, with a trained network: its protocol is the one to beat, and it steers the first beams.</summary>
/// <remarks>Unless that meets the lower bound, the usual search follows and the best of both is kept. So a poor network costs only time.</remarks>
internal static class GuidedSearch
{
    // More states make the first protocol cover more of the network's gambles, which the search would rather avoid.
    private const int StatesPerSource = 128;

    // The network's part of the usual patience, and of the time limit. More delays the usual search.
    private const double ShareOfPatience = 0.1, ShareOfTime = 0.3;

    /// <param name="problem">A problem with one question.</param>
    /// <param name="network">Trained on the same model.</param>
    /// <param name="options">The seed, threads and time limit.</param>
    /// <param name="usualSearch">The search without a network.</param>
    /// <param name="stop">Ends both.</param>
    public static Strategy Run(Problem problem, PolicyNetwork network, PlanOptions options, Func<Strategy> usualSearch, CancellationToken stop)
    {
        using var guided = CancellationTokenSource.CreateLinkedTokenSource(stop);
        guided.CancelAfter(ShareOfTime * (options.TimeLimit ?? TimeLimits.DefaultFor(problem.Question!)));
        IHeuristic Learnt(CellSimulator simulator, Pattern target) =>
            new LearntHeuristic(new PolicyAgent(network, simulator.Mdp, target), problem.Network.Size, simulator.Rng);

        var settings = new SearchSettings { Patience = (int)(ShareOfPatience * new SearchSettings().Patience) };
        var planner = new Planner(new DecisionProcess(problem, stop), settings, options.Seed);
        planner.Recall(Rollout.Of(problem, (mdp, target) => new PolicyAgent(network, mdp, target), StatesPerSource, options.Seed, guided.Token));
        InProcessSearch.Run(planner, problem, options.Threads, guided.Token, options.Progress, Learnt);
        if (!planner.IsDone || !planner.HasMetLowerBounds) planner.Recall(usualSearch());
        return planner.Strategy();
    }
}
