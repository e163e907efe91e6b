using System.Collections.Concurrent;

namespace PbnStac.Control.Screens;

/// <summary>Runs a screen's jobs on threads of its own. Threads of the pool would change with every job, and often share a core.</summary>
internal sealed class LocalWorkers : IScreenWorkers
{
    private readonly BlockingCollection<Order> orders = [];
    private readonly Task[] workers;

    public LocalWorkers(ScreenSetup setup, int threads) => workers = [.. Enumerable.Range(0, Math.Max(1, threads)).Select(_ =>
        Task.Factory.StartNew(() => Work(setup), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];

    public int Count => workers.Length;

    public Task<FateTally[]> RunAsync(ScreenJob job, CancellationToken stop)
    {
        var result = new TaskCompletionSource<FateTally[]>();
        orders.Add(new Order(job, result, stop), CancellationToken.None);
        return result.Task;
    }

    public void Dispose()
    {
        orders.CompleteAdding();
        Task.WaitAll(workers);
        orders.Dispose();
    }

    private void Work(ScreenSetup setup)
    {
        ScreenSimulator? simulator = null;
        foreach ((ScreenJob job, TaskCompletionSource<FateTally[]> result, CancellationToken stop) in orders.GetConsumingEnumerable())
        {
            try
            {
                stop.ThrowIfCancellationRequested();
                result.SetResult((simulator ??= new ScreenSimulator(setup)).Run(job, stop));
            }
            catch (Exception failure)
            {
                result.SetException(failure);
            }
        }
    }

    private sealed record Order(ScreenJob Job, TaskCompletionSource<FateTally[]> Result, CancellationToken Stop);
}
