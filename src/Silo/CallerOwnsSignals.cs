using Microsoft.Extensions.Hosting;

namespace PbnStac.Silo;

/// <summary>The default lifetime would shut the host down on Ctrl-C, before the runs have saved their best so far.</summary>
internal sealed class CallerOwnsSignals : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
