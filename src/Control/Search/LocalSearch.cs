using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;

namespace PbnStac.Control.Search;

/// <summary>Runs a planner's jobs on this process's threads.</summary>
internal static class LocalSearch
{
    public static Planner Run(Problem problem, SearchSettings settings, ulong seed, int threads, CancellationToken stop, Action<string>? progress = null) =>
        Run(new Planner(problem, settings with { Width = Math.Max(settings.Width, 2 * threads) }, seed), problem, threads, stop, progress);

    public static Planner Run(Planner planner, Problem problem, int threads, CancellationToken stop, Action<string>? progress = null)
    {
        Searcher[] searchers = Workers.Create(threads, () => new Searcher(new Player(new Arena(problem))));
        while (!stop.IsCancellationRequested && planner.NextJobs() is { Count: > 0 } jobs)
        {
            if (jobs[0].Kind == JobKind.Explore) progress?.Invoke(planner.Progress());
            Findings[] results = Workers.Map(searchers, jobs.Count, (searcher, job) => searcher.Do(jobs[job], stop));
            foreach (Findings findings in results) planner.Absorb(findings);
        }
        return planner;
    }
}
