using System.Diagnostics;

namespace PbnStac.Grains;

/// <summary>Runs long computation off the grains' schedulers, so that calls are always answered, on a bounded number of threads.</summary>
internal sealed class ComputePool(int threads) : IDisposable
{
    private readonly SemaphoreSlim free = new(threads);
    private long busyTicks;

    public int Threads => threads;

    /// <summary>The time that finished work has taken, over all threads.</summary>
    public TimeSpan Busy => new(Interlocked.Read(ref busyTicks));

    public async Task<T> RunAsync<T>(Func<T> work)
    {
        await free.WaitAsync().ConfigureAwait(false);
        long begun = Stopwatch.GetTimestamp();
        try
        {
            return await Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.DenyChildAttach, TaskScheduler.Default)
                .ConfigureAwait(false);
        }
        finally
        {
            Interlocked.Add(ref busyTicks, Stopwatch.GetElapsedTime(begun).Ticks);
            free.Release();
        }
    }

    public Task RunAsync(Action work) => RunAsync(() =>
    {
        work();
        return true;
    });

    public void Dispose() => free.Dispose();
}
