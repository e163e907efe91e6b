using PbnStac.Product.Tests.Release;
using PbnStac.Storage;

namespace PbnStac.Product.Tests.Cluster;

/// <summary>One learner and two simulator silos, for tests that do them no harm. It starts on what release 0.1.0 left in Redis.</summary>
public sealed class SharedCluster : IDisposable
{
    internal const string ReleasedRun = "released", IdleRun = "idle";

    private readonly TestCluster cluster = new();
    private Task<TestSilo[]>? silos;

    internal static StoredRun Released { get; } = ClusterRecord.Read<StoredRun>(File.ReadAllBytes(Fixture), ReleasedRun);

    internal static string Fixture => FixtureTests.Fixture("cluster-run-v1.json");

    public void Dispose() => cluster.Dispose();

    // Started by the first test, which can then be skipped for want of Redis.
    internal async Task<(TestCluster Cluster, TestSilo[] Silos)> GetAsync() => (cluster, await (silos ??= StartAsync()));

    private async Task<TestSilo[]> StartAsync()
    {
        await cluster.StartRedisAsync();
        string run = await File.ReadAllTextAsync(Fixture);
        await cluster.StoreAsReleasedAsync($"run/{ReleasedRun}", run);
        await cluster.StoreAsReleasedAsync(
            $"run/{IdleRun}", run.Replace("\"phase\":\"training\"", "\"phase\":\"stopped\"", StringComparison.Ordinal));
        await cluster.StoreAsReleasedAsync(
            "roster/0", $$"""{"version":1,"writer":"{{Guid.Empty}}","value":[{{Entry(ReleasedRun, "starting")}},{{Entry(IdleRun, "stopped")}}]}""");
        return await cluster.StartSilosAsync("learner", "simulator", "simulator");
    }

    private static string Entry(string name, string phase) => $$"""
        { "name": "{{name}}", "model": "fate-switch.bnet", "status": { "phase": "{{phase}}", "latest": null, "evaluated": null,
          "progress": 0, "checkpoints": 0, "saved_updates": 0, "sessions": 0, "error": null, "is_bad_input": false } }
        """;
}
