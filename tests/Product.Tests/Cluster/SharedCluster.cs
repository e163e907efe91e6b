namespace PbnStac.Product.Tests.Cluster;

/// <summary>One learner and two simulator silos, for the tests of a class that do them no harm.</summary>
public sealed class SharedCluster : IDisposable
{
    private readonly TestCluster cluster = new();
    private Task<TestSilo[]>? silos;

    public void Dispose() => cluster.Dispose();

    // Started by the first test, which can then be skipped for want of Redis.
    internal async Task<(TestCluster Cluster, TestSilo[] Silos)> GetAsync() => (cluster, await (silos ??= StartAsync()));

    private async Task<TestSilo[]> StartAsync()
    {
        await cluster.StartRedisAsync();
        return await cluster.StartSilosAsync("learner", "simulator", "simulator");
    }
}
