using System.Runtime.ExceptionServices;

namespace PbnStac.Dynamics.Simulation;

/// <summary>Runs numbered jobs on threads that each own some state.</summary>
internal static class Workers
{
    /// <summary>Job i always goes to worker i % count, so a run repeats exactly whatever the threads' timing.</summary>
    public static TResult[] Map<TWorker, TResult>(IReadOnlyList<TWorker> workers, int jobs, Func<TWorker, int, TResult> run)
    {
        var results = new TResult[jobs];
        try
        {
            Parallel.For(0, Math.Min(workers.Count, jobs), w =>
            {
                for (int job = w; job < jobs; job += workers.Count) results[job] = run(workers[w], job);
            });
        }
        catch (AggregateException failure)
        {
            ExceptionDispatchInfo.Throw(failure.InnerExceptions[0]);
        }
        return results;
    }

    public static TWorker[] Create<TWorker>(int count, Func<TWorker> create) => [.. Enumerable.Range(0, Math.Max(1, count)).Select(_ => create())];
}
