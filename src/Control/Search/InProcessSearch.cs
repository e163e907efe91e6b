using PbnStac.Control.Heuristics;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Runs a planner's jobs on this process's threads.</summary>
internal static class InProcessSearch
{
    public static Planner Run(Problem problem, SearchSettings settings, ulong seed, int threads, CancellationToken stop, Action<string>? progress =
        null) =>
        Run(new Planner(new DecisionProcess(problem, stop), settings with { Width = Math.Max(settings.Width, 2 * threads) }, seed), problem, threads,
            stop, progress);

    public static Planner Run(Planner planner, Problem problem, int threads, CancellationToken stop, Action<string>? progress = null,
        Func<CellSimulator, Pattern, IHeuristic>? heuristic = null)
    {
        SearchWorker[] searchers = Workers.Create(threads, () => new SearchWorker(new CellSimulator(new DecisionProcess(problem, stop)), heuristic));
        while (!stop.IsCancellationRequested && planner.NextJobs() is { Count: > 0 } jobs)
        {
            if (jobs[0].Kind == JobKind.BeamSearch) progress?.Invoke(planner.Progress());
            SearchResult[] results = Workers.Map(searchers, jobs.Count, (searcher, job) => searcher.Do(jobs[job], stop));
            foreach (SearchResult result in results) planner.Absorb(result);
        }
        return planner;
    }
}
