namespace PbnStac.Grains;

/// <summary>Runs long computation off the grains' schedulers, so that calls are always answered, on a bounded number of threads.</summary>
internal sealed class ComputePool(int threads) : IDisposable
{
    private readonly SemaphoreSlim free = new(threads);

    public int Threads => threads;

    public async Task<T> RunAsync<T>(Func<T> work)
    {
        await free.WaitAsync().ConfigureAwait(false);
        try
        {
            return await Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.DenyChildAttach, TaskScheduler.Default).ConfigureAwait(false);
        }
        finally
        {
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
