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

        // While the doomed silo's job is missing, the other can do only a few more, so the kill comes in time however fast they are.
        string[] screen = ["screen", TestCluster.Model, "--to", "GATA1=1,EKLF=1", "--readout", "PU1-GATA1", "--cells", "20000"];
        Task<Ran> remote = cluster.RunAsync(screen);
        await Server.UntilAsync(async () => await silos[1].MetricAsync("pbnstac_busy_seconds_total") > 0, () => "work on the second silo");
        silos[1].Process.Kill();
        Ran there = await remote, here = await Tool.RunAsync([.. screen, "--json"]);

        Assert.True((bool)there.Json["complete"]!);
        Assert.Equal(here.Out, there.Out);
    }
}
