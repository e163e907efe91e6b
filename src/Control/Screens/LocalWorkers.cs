using System.Collections.Concurrent;

namespace PbnStac.Control.Screens;

/// <summary>Runs a screen's jobs on threads of this process.</summary>
internal sealed class LocalWorkers(ScreenSetup setup, int threads) : IScreenWorkers
{
    private readonly SemaphoreSlim free = new(Math.Max(1, threads));
    private readonly ConcurrentQueue<ScreenSimulator> idle = [];

    public int Count => Math.Max(1, threads);

    public async Task<FateTally[]> RunAsync(ScreenJob job, CancellationToken stop)
    {
        await free.WaitAsync(stop).ConfigureAwait(false);
        try
        {
            return await Task.Run(() => Run(job, stop), stop).ConfigureAwait(false);
        }
        finally
        {
            free.Release();
        }
    }

    public void Dispose() => free.Dispose();

    private FateTally[] Run(ScreenJob job, CancellationToken stop)
    {
        ScreenSimulator simulator = idle.TryDequeue(out ScreenSimulator? used) ? used : new ScreenSimulator(setup);
        FateTally[] tallies = simulator.Run(job, stop);
        idle.Enqueue(simulator);
        return tallies;
    }
}
