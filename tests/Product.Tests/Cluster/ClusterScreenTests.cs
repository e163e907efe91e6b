namespace PbnStac.Product.Tests.Cluster;

[Collection(TestCluster.Collection)]
public sealed class ClusterScreenTests
{
    [Fact]
    public async Task A_screen_is_shared_survives_a_silo_and_equals_the_local_one()
    {
        using var cluster = new TestCluster();
        await cluster.StartRedisAsync();
        TestSilo[] silos = await cluster.StartSilosAsync("all", "simulator");
        Assert.Equal(0, await silos[1].MetricAsync("pbnstac_busy_seconds_total"));

        string[] screen = ["screen", TestCluster.Model, "--to", "GATA1=1,EKLF=1", "--readout", "PU1-GATA1", "--cells", "40000"];
        Task<Ran> remote = cluster.RunAsync(screen);
        await Server.UntilAsync(async () => await silos[1].MetricAsync("pbnstac_busy_seconds_total") > 0, () => "work on the second silo");
        silos[1].Process.Kill();
        Assert.False(remote.IsCompleted);
        Ran there = await remote, here = await Tool.RunAsync([.. screen, "--json"]);

        Assert.True((bool)there.Json["complete"]!);
        Assert.Equal(here.Out, there.Out);
    }
}
