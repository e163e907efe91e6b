using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using PbnStac.Grains.Interfaces;
using PbnStac.Silo;
using PbnStac.Storage;

namespace PbnStac.Product.Tests.Cluster;

public sealed class RecoveryTests
{
    [Fact]
    public async Task A_run_outlives_every_process_of_its_cluster()
    {
        using var cluster = new TestCluster();
        Server redis = await cluster.StartRedisAsync();
        TestSilo learner = await cluster.StartSiloAsync("learner");

        // The paper's registry starts empty and is surveyed only once, so after a failure its entries can come only from a checkpoint.
        Server follower =
            cluster.Start(
                cluster.Client(["train", TestCluster.Model, "--name", "long", "--preset", "paper",
                    .. TestCluster.Endless, .. TestCluster.Settings("checkpoint_seconds=2")]));
        await using ClusterClient client = await cluster.ConnectAsync();
        IRunGrain run = client.Run("long");
        await follower.SaysAsync("Training on the cluster");
        await cluster.UntilAsync(run, status => status.Phase == RunPhase.Waiting);
        TestSilo first = await cluster.StartSiloAsync("simulator");
        await cluster.UntilAsync(run, status => status.SavedUpdates > 0);

        TestSilo second = await cluster.StartSiloAsync("simulator");
        await Server.UntilAsync(async () => await second.MetricAsync("pbnstac_transitions_total") > 0, () => "work on the silo that joined");
        Assert.Equal((0, 0), (await learner.MetricAsync("pbnstac_transitions_total"),
            await first.MetricAsync("pbnstac_updates_total") + await second.MetricAsync("pbnstac_updates_total")));

        await SurviveAsync("a simulator", opensSession: false, [first.Process], async () => first = await cluster.StartSiloAsync("simulator"));
        await SurviveAsync("the learner", opensSession: true, [learner.Process], async () => learner = await cluster.StartSiloAsync("learner"));
        await SurviveAsync("all silos", opensSession: true, [learner.Process, first.Process, second.Process],
            async () => learner = (await cluster.StartSilosAsync("learner", "simulator"))[0]);
        await SurviveAsync("Redis", opensSession: false, [redis], async () =>
        {
            await learner.Process.SaysAsync("waits until it can be saved");
            Assert.Equal((HttpStatusCode.OK, HttpStatusCode.ServiceUnavailable),
                ((await learner.GetAsync("/health/live")).StatusCode, (await learner.GetAsync("/health/ready")).StatusCode));
            await cluster.StartRedisAsync();
        });

        // The client has followed through all of that.
        long saved = (await cluster.UntilAsync(run, _ => true)).SavedUpdates;
        string folder = cluster.Files.PathOf("runs/long");
        await Server.UntilAsync(() => Task.FromResult(RunFolder.Load(folder).Checkpoint.Trainer.Updates >= saved),
            () => $"the client's copy: {follower.Log}");
        follower.Kill();
        await cluster.UntilAsync(run, status => status.SavedUpdates > saved);
        Assert.Equal("stopped", (string?)(await cluster.RunAsync("stop", "long")).Json["phase"]);
        Assert.Equal(0, (await cluster.RunAsync("fetch", "long", "--out", folder)).Code);
        Assert.Equal(0, RunFolder.Load(folder).Result!.Refined.All.FailureRate());

        async Task SurviveAsync(string what, bool opensSession, Server[] victims, Func<Task> restart)
        {
            RunStatus before = await cluster.UntilAsync(run, status => status.Latest!.Updates > status.SavedUpdates);
            Checkpoint kept = (await client.FetchAsync("long"))!.Checkpoint;
            foreach (Server victim in victims) victim.Kill();
            var clock = Stopwatch.StartNew();
            await restart();
            long restored = (await cluster.UntilAsync(run, status => status.Sessions == before.Sessions + (opensSession ? 1 : 0))).Latest!.Updates;
            await cluster.UntilAsync(run, status => status.Latest!.Updates > restored + 100);
            TestContext.Current.TestOutputHelper!.WriteLine($"Training went on {clock.Elapsed.TotalSeconds:0.0} s after the kill of {what}.");

            await cluster.UntilAsync(run, status => status.SavedUpdates > restored);
            Checkpoint later = (await client.FetchAsync("long"))!.Checkpoint;
            Assert.True(restored >= (opensSession ? kept.Trainer.Updates : before.Latest!.Updates));
            Assert.True(kept.Registry.Length >= before.Latest!.Attractors && kept.Registry.Length > 1);
            Assert.Equal(kept.Registry, later.Registry[..kept.Registry.Length]);
            Assert.Contains(kept.History[0], later.History);
        }
    }

    [Fact]
    public async Task A_silo_that_is_told_to_stop_saves_its_runs_first_and_one_that_Redis_forgets_says_so()
    {
        using var cluster = new TestCluster();
        Server redis = await cluster.StartRedisAsync();
        TestSilo silo = await cluster.StartSiloAsync("all");
        Assert.Equal(
            0, (await cluster.RunAsync(["train", TestCluster.Model, "--detach", .. TestCluster.Endless,
                .. TestCluster.Settings("checkpoint_seconds=100000")])).Code);
        await using ClusterClient client = await cluster.ConnectAsync();
        RunStatus before = await cluster.UntilAsync(client.Run("myeloid"), status => status.Latest?.Updates > 100);
        Assert.Equal(0, before.SavedUpdates);

        Ran terminated = await silo.Process.TerminateAsync();
        Assert.Equal(0, terminated.Code);
        AssertLogsJson(terminated);
        silo = await cluster.StartSiloAsync("all");

        RunStatus after = await cluster.UntilAsync(client.Run("myeloid"), status => status is { Sessions: 2, Phase: RunPhase.Training });
        Assert.True(after.SavedUpdates >= before.Latest!.Updates);

        redis.Kill();
        Directory.Delete(cluster.SiloFiles.PathOf("appendonlydir"), recursive: true);
        await cluster.StartRedisAsync();
        Ran forgotten = await silo.Process.EndAsync();
        Assert.Contains("it has lost data", forgotten.Error, StringComparison.Ordinal);
        Assert.Equal(1, forgotten.Code);
        AssertLogsJson(forgotten);
    }

    private static void AssertLogsJson(Ran silo) =>
        Assert.All(silo.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => Assert.NotNull(JsonNode.Parse(line)!["LogLevel"]));
}
