using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;

namespace PbnStac.Control.Search;

/// <summary>Runs a planner's jobs on this process's threads.</summary>
internal static class LocalSearch
{
    public static Planner Run(Problem problem, SearchSettings settings, ulong seed, int threads, CancellationToken stop)
    {
        var planner = new Planner(problem, settings with { Width = Math.Max(settings.Width, 2 * threads) }, seed);
        Searcher[] searchers = Workers.Create(threads, () => new Searcher(new Player(new Arena(problem))));
        while (!stop.IsCancellationRequested && planner.NextJobs() is { Count: > 0 } jobs)
            foreach (Findings findings in Workers.Map(searchers, jobs.Count, (searcher, job) => searcher.Do(jobs[job], stop)))
                planner.Absorb(findings);
        return planner;
    }
}
