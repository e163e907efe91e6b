using PbnStac.Dynamics.Simulation;

namespace PbnStac.Control.Strategies;

/// <summary>Shares the runs of a final measurement among threads, in a way that can end on time.</summary>
internal static class FreshRuns
{
    // More instalments end sooner after a stop, and cost more to set up.
    private const int Instalments = 100;

    /// <summary>The results of the instalments. Soon after <paramref name="stop"/> no more are begun, but there is always one.</summary>
    /// <param name="workers">One for each thread.</param>
    /// <param name="runs">The runs in all.</param>
    /// <param name="seed">Seeds them.</param>
    /// <param name="play">Makes a number of runs with a seed.</param>
    /// <param name="stop">The signal that time is nearly up.</param>
    public static List<TResult> InInstalments<TWorker, TResult>(
        TWorker[] workers, int runs, ulong seed, Func<TWorker, int, ulong, TResult> play, CancellationToken stop)
        where TResult : class
    {
        using var late = new CancellationTokenSource();
        using CancellationTokenRegistration onStop = stop.Register(() => late.CancelAfter(TimeLimits.Grace));
        int count = Math.Min(runs, Instalments);
        TResult? Play(TWorker worker, int i) => i > 0 && late.IsCancellationRequested ? null : play(worker, (runs + i) / count, Rng.Stream(seed, i));
        return [.. Workers.Map(workers, count, Play).OfType<TResult>()];
    }
}
