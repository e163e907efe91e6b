using System.Text.Json;
using PbnStac.Control;
using PbnStac.Grains.Records;
using PbnStac.Product.Tests.Cluster;
using PbnStac.Silo.Redis;
using PbnStac.Storage;
using static PbnStac.Product.Tests.Release.FixtureTests;

namespace PbnStac.Product.Tests.Release;

/// <summary>Opens what format version 2 added: held genes, levels, sampled pairs, and a cluster's record in parts.</summary>
public sealed class Version2FixtureTests
{
    [Fact]
    public async Task A_run_with_temporary_holds_still_gives_its_strategy()
    {
        using ScratchFolder run = CopyOf("run-v2");
        Assert.Equal(PerturbationKind.Temporary, RunFolder.Load(run.Root).Problem().Limits.Perturbation);
        var played = (await Tool.RunAsync("evaluate", run.Root, "--runs", "20", "--json")).Json;
        Assert.Equal((30, 0), ((int)played["pairs"]!, (double)played["failure_rate"]!));
    }

    [Fact]
    public async Task A_multi_valued_run_keeps_its_levels()
    {
        using ScratchFolder run = CopyOf("levels-v2");
        var plan = (await Tool.RunAsync("plan", run.Root, "--from", "A1", "--to", "A=2", "--json")).Json["plans"]![0]!;
        Assert.Equal(("20", 1), ((string)plan["steps"]![0]!["outcomes"]![0]!["state"]!, (double)plan["success"]!["estimate"]!));
    }

    [Fact]
    public async Task A_network_that_learnt_from_sampled_pairs_still_solves_them()
    {
        using ScratchFolder run = CopyOf("sampled-v2");
        var played = (await Tool.RunAsync("evaluate", run.Root, "--agent", "network", "--runs", "1", "--json")).Json;
        Assert.Equal(400, (int)played["pairs"]!);
        Assert.InRange((double)played["failure_rate"]!, 0, 0.03);
    }

    [Fact]
    public async Task What_a_cluster_left_in_Redis_opens_whole()
    {
        using var cluster = new TestCluster();
        await cluster.StartRedisAsync();
        await using ClusterRedis redis = await cluster.ConnectToRedisAsync();
        var hashes = JsonSerializer.Deserialize<Dictionary<string, Dictionary<string, byte[]>>>(File.ReadAllText(Fixture("cluster-redis-v2.json")))!;
        foreach (var (key, fields) in hashes)
            foreach (var (field, value) in fields) await redis.Database.HashSetAsync(key, field, value);

        StoredRun run = (await new RunRecord(new RedisStore(redis), "kept").ReadAsync(TestContext.Current.CancellationToken))!;
        Assert.Equal(("fate-switch.bnet", 4, 4), (run.Request.ModelName, run.Checkpoint!.Registry.Length, run.Result!.Attractors.Length));
    }
}
