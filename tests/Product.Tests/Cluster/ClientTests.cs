using System.Text.Json.Nodes;
using PbnStac.Grains.Interfaces;
using PbnStac.Models;
using PbnStac.Product.Tests.Release;
using PbnStac.Product.Tests.Training;
using PbnStac.Silo;
using PbnStac.Storage;
using PbnStac.Storage.Formats;
using PbnStac.Tests.Reference;

namespace PbnStac.Product.Tests.Cluster;

[Collection(TestCluster.Collection)]
public sealed class ClientTests(SharedCluster shared) : IClassFixture<SharedCluster>
{
    [Theory]
    [InlineData("--perturbation", "instant")]
    [InlineData("--perturbation", "temporary")]
    [InlineData("--preset", "sampled")]
    public async Task A_seed_gives_the_same_run_on_a_cluster_as_on_one_machine(string option, string kind)
    {
        var (cluster, _) = await shared.GetAsync();
        string name = $"there-{kind}", remote = cluster.Files.PathOf(name), local = cluster.Files.PathOf($"here-{kind}");
        string model = kind == "sampled"
            ? cluster.Files.Write("latches.bnet", Networks.Text(PolicyTests.Latches(4)))
            : Repository.Example("fate-switch.bnet");
        string[] train = ["train", model, option, kind, "--simulators", "2", .. TestCluster.Small,
            .. TestCluster.Settings("max_updates=200", "updates_per_evaluation=100")];
        Ran[] ran = await Task.WhenAll(cluster.RunAsync([.. train, "--out", remote]), Tool.RunAsync([.. train, "--out", local, "--json"]));

        Assert.Equal((remote, name, local), ((string?)ran[0].Json["run"], (string?)ran[0].Json["name"], (string?)ran[1].Json["run"]));
        RunData there = RunFolder.Load(remote), here = RunFolder.Load(local);
        Assert.True(here.Checkpoint.Trainer.Updates > 0);
        Assert.Equal(
            JsonFormat.Current.Write(here.Checkpoint with { Seconds = 0, History = [] }),
            JsonFormat.Current.Write(there.Checkpoint with { Seconds = 0, History = [] }));
        Assert.Equal(JsonFormat.Current.Write(here.Result), JsonFormat.Current.Write(there.Result));

        // Another run's folder is not replaced unasked.
        Assert.Contains("already holds a run", (await cluster.RunAsync("fetch", name, "--out", local)).Error, StringComparison.Ordinal);
    }

    // One holds genes in a single guaranteed step, which takes no search; the other needs several such steps.
    [Theory]
    [InlineData("--from A1 --to A2")]
    [InlineData("--to A3 --max-flips 1")]
    [InlineData("--from A6 --to A3 --perturbation temporary")]
    [InlineData("--to A3 --perturbation temporary --max-flips 1")]
    public async Task A_plan_is_the_same_on_the_cluster_and_leaves_no_run_there(string question)
    {
        var (cluster, _) = await shared.GetAsync();
        string[] plan = ["plan", TestCluster.Model, .. question.Split(' '), "--alternatives", "0", "--threads", "2"];
        Ran[] ran = await Task.WhenAll(cluster.RunAsync(plan), Tool.RunAsync([.. plan, "--json"]));

        Assert.Equal(ran[1].Json["plans"]!.ToJsonString(), ran[0].Json["plans"]!.ToJsonString());
        await using ClusterClient client = await cluster.ConnectAsync();
        Assert.DoesNotContain(await client.Roster.ListAsync(), run => run.Name.StartsWith("plan", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_detached_run_is_listed_stopped_resumed_and_deleted()
    {
        var (cluster, _) = await shared.GetAsync();
        Ran detached = await cluster.RunAsProcessAsync(["train", TestCluster.Model, "--detach", "--name", "kept", .. TestCluster.Endless]);
        Assert.Equal("kept", (string?)detached.Json["run"]);
        Assert.False(Directory.Exists(cluster.Files.PathOf("runs/kept")));
        await using ClusterClient client = await cluster.ConnectAsync();
        await cluster.UntilAsync(client.Run("kept"), status => status.Latest?.Updates > 0);
        Assert.Contains((await cluster.RunAsync("runs")).Json["runs"]!.AsArray(), run => (string?)run!["run"] == "kept"
            && (string?)run["model"] == "myeloid.bnet");
        await RefusedAsync(cluster, "Stop it first", "delete", "kept");

        JsonNode stopped = (await cluster.RunAsync("stop", "kept")).Json;
        Assert.Equal("stopped", (string?)stopped["phase"]);
        Server follower = cluster.Start(cluster.Client("resume", "kept"));
        await cluster.UntilAsync(client.Run("kept"), status => status.Latest?.Updates > (long)stopped["updates"]!);
        JsonNode ended = (await follower.TerminateAsync()).Json;
        Assert.False((bool)ended["finished"]!);
        Assert.Equal((long)ended["updates"]!, RunFolder.Load(cluster.Files.PathOf("runs/kept")).Checkpoint.Trainer.Updates);

        Assert.True((bool)(await cluster.RunAsync("delete", "kept")).Json["deleted"]!);
        await RefusedAsync(cluster, "no run named kept", "status", "kept");

        // The folder is all that is left, and the cluster can go on from it.
        Assert.True((long)(await cluster.RunAsync("resume", cluster.Files.PathOf("runs/kept"), "--detach", "--time", "1s"))
            .Json["saved_updates"]! >= (long)ended["updates"]!);
        RunStatus timedOut = await cluster.UntilAsync(client.Run("kept"), status => status.IsOver());
        Assert.True(timedOut.Phase == RunPhase.Stopped && timedOut.SavedUpdates >= (long)ended["updates"]!);
    }

    [Fact]
    public async Task The_cluster_holds_runs_to_its_limits_and_serves_several_at_once()
    {
        var (cluster, _) = await shared.GetAsync();
        Assert.Equal(0, (await cluster.RunAsync(["train", TestCluster.Model, "--detach", "--name", "many", .. TestCluster.Endless])).Code);
        await using ClusterClient client = await cluster.ConnectAsync();
        await cluster.UntilAsync(client.Run("many"), status => status.Checkpoints > 0);
        RunRequest request = (await client.FetchAsync("many", TestContext.Current.CancellationToken))!.Request;

        await Assert.ThrowsAsync<InputException>(() => client.Roster.SubmitAsync("many", mayRename: false, request, null));
        await Assert.ThrowsAsync<InputException>(() => client.Roster.SubmitAsync("../up", mayRename: true, request, null));
        await Assert.ThrowsAsync<InputException>(() =>
            client.Roster.SubmitAsync("big", true, request with { Command = [new string('x', ClusterLimits.RequestBytes)] }, null));
        await Assert.ThrowsAsync<InputException>(() =>
            client.Roster.SubmitAsync("odd", true, request with { Settings = request.Settings with { Simulators = 0 } }, null));
        await cluster.UntilAsync(client.Run(SharedCluster.ReleasedRun), status => status.IsOver());
        List<string> names = ["many"];
        while (names.Count < ClusterLimits.RunsUnderWay) names.Add(await client.Roster.SubmitAsync("many", mayRename: true, request, null));
        Assert.Equal($"many-{ClusterLimits.RunsUnderWay}", names[^1]);
        Assert.Contains("runs at once",
            (await Assert.ThrowsAsync<InputException>(() => client.Roster.SubmitAsync("many", true, request, null))).Message,
            StringComparison.Ordinal);

        foreach (string name in names)
            await cluster.UntilAsync(client.Run(name), status => status is { Phase: RunPhase.Training, Latest.Updates: > 0 });
        await Task.WhenAll(names.Select(name => client.Run(name).StopAsync()));
        foreach (string name in names) await cluster.UntilAsync(client.Run(name), status => status.Phase == RunPhase.Stopped);
    }

    [Fact]
    public async Task Bad_input_is_one_message_whichever_process_finds_it()
    {
        var (cluster, _) = await shared.GetAsync();
        await RefusedAsync(cluster, "is not the name of a run", "fetch", "../up");
        string large =
            cluster.Files.Write("large.bnet", string.Concat(Enumerable.Range(0, ClusterLimits.Genes + 1).Select(gene => $"g{gene}, g0\n")));
        await RefusedAsync(cluster, "up to 2,000 genes", "train", large, "--detach");
        await RefusedAsync(cluster, "no CUDA device", "train", TestCluster.Model, "--device", "cuda", "--out", cluster.Files.PathOf("cuda"));
        Assert.False(Directory.Exists(cluster.Files.PathOf("cuda")));
    }

    [Fact]
    public async Task A_run_that_asked_for_CUDA_is_resumed_on_the_CPU()
    {
        var (cluster, _) = await shared.GetAsync();
        using ScratchFolder folder = FixtureTests.CopyOf("checkpoint-v1");
        RunData run = RunFolder.Load(folder.Root);
        TrainingSettings onGpu = run.Request.Settings with { Device = DeviceChoice.Cuda, MaxUpdates = (int)run.Checkpoint.Trainer.Updates };
        RunFolder.Save(folder.Root, run with { Request = run.Request with { Settings = onGpu } });

        Assert.Contains("Use --device cpu", (await Tool.RunAsync("resume", folder.Root)).Error, StringComparison.Ordinal);
        await RefusedAsync(cluster, "Use --device cpu", "resume", folder.Root);

        // The cluster has kept the run that failed, under the folder's name.
        string name = RunName.From(Path.GetFileName(folder.Root));
        Ran there = await cluster.RunAsync("resume", name, "--device", "cpu", "--out", cluster.Files.PathOf("from-cuda"));
        Ran here = await Tool.RunAsync("resume", folder.Root, "--device", "cpu", "--json");
        Assert.All([there, here], ran => Assert.Equal(("cpu", true), ((string?)ran.Json["device"], (bool)ran.Json["finished"]!)));
    }

    [Fact]
    public async Task A_run_that_the_release_left_under_way_goes_on_to_its_end()
    {
        var (cluster, _) = await shared.GetAsync();
        await using ClusterClient client = await cluster.ConnectAsync();

        // The shared cluster has started on the release's records, and nobody has asked for this run since.
        RunStatus status = await cluster.UntilAsync(client.Run(SharedCluster.ReleasedRun), status => status.IsOver());
        RunData run = (await client.FetchAsync(SharedCluster.ReleasedRun, TestContext.Current.CancellationToken))!;
        Assert.Equal((RunPhase.Finished, 2), (status.Phase, status.Sessions));
        Assert.True(run.Checkpoint.Trainer.Updates > SharedCluster.Released.Checkpoint!.Trainer.Updates);
        Assert.Equal(SharedCluster.Released.Checkpoint.Registry, run.Checkpoint.Registry);
        Assert.Equal(0, run.Result!.Refined.All.FailureRate());
        Assert.Contains(await client.Roster.ListAsync(), entry => entry.Name == SharedCluster.ReleasedRun);
    }

    [Fact]
    public async Task A_full_Redis_refuses_new_runs_keeps_the_stored_ones_and_lets_them_be_deleted()
    {
        var (cluster, _) = await shared.GetAsync();
        await using ClusterClient client = await cluster.ConnectAsync();
        await cluster.UntilAsync(client.Run(SharedCluster.ReleasedRun), status => status.IsOver());
        string[] train = ["train", TestCluster.Model, "--detach", .. TestCluster.Endless, .. TestCluster.Settings("checkpoint_seconds=0.1")];
        Assert.Equal(0, (await cluster.RunAsync([.. train, "--name", "crowded"])).Code);
        long saved = (await cluster.UntilAsync(client.Run("crowded"), status => status.SavedUpdates > 0)).SavedUpdates;

        await cluster.AdministerAsync("CONFIG", "SET", "maxmemory", "1");
        try
        {
            RunStatus failed = await cluster.UntilAsync(client.Run("crowded"), status => status.IsOver());
            Assert.Contains("Redis is full", failed.Error, StringComparison.Ordinal);
            await RefusedAsync(cluster, "Redis is full", [.. train, "--name", "more"]);
            await RefusedAsync(cluster, "Redis is full", "resume", "crowded", "--detach");
            Assert.DoesNotContain((await cluster.RunAsync("runs")).Json["runs"]!.AsArray(), run => (string?)run!["run"] == "more");

            JsonNode fetched = (await cluster.RunAsync("fetch", "crowded", "--out", cluster.Files.PathOf("crowded"))).Json;
            Assert.True((long)fetched["saved_updates"]! == failed.SavedUpdates && failed.SavedUpdates >= saved);

            // No grain is active for the idle one.
            object[] keys = ["pbnstac/state/run/crowded/state", $"pbnstac/state/run/{SharedCluster.IdleRun}/state"];
            Assert.Equal(2, (int)await cluster.AdministerAsync("EXISTS", keys));
            Assert.Equal(0, (await cluster.RunAsync("delete", SharedCluster.IdleRun)).Code);
            Assert.Equal(0, (await cluster.RunAsync("delete", "crowded")).Code);
            Assert.Equal(0, (int)await cluster.AdministerAsync("EXISTS", keys));
        }
        finally
        {
            await cluster.AdministerAsync("CONFIG", "SET", "maxmemory", "4gb");
        }
    }

    [Fact]
    public async Task Prometheus_scrapes_a_run_and_answers_every_query_of_the_dashboard()
    {
        var (cluster, silos) = await shared.GetAsync();
        using Prometheus prometheus = await Prometheus.StartAsync(silos);
        Assert.Equal(0, (await cluster.RunAsync(["train", TestCluster.Model, "--detach", "--name", "watched", .. TestCluster.Endless])).Code);

        JsonNode dashboard = JsonNode.Parse(File.ReadAllText(Path.Combine(Repository.Root, "deploy/grafana/dashboards/pbnstac.json")))!;
        string[] queries =
            [.. dashboard["panels"]!.AsArray().SelectMany(panel => panel!["targets"]!.AsArray()).Select(target => (string)target!["expr"]!)];
        Assert.NotEmpty(queries);
        foreach (string query in queries.Concat(Prometheus.MetricsOfAlerts())) await prometheus.AnswersAsync(query);
        await prometheus.AnswersAsync("sum(up) == 3 and sum(rate(pbnstac_updates_total[1m])) > 0 and sum(rate(pbnstac_transitions_total[1m])) > 0");
        await prometheus.AnswersAsync(
            "pbnstac_attractors{run='watched'} == 6 and pbnstac_weight_staleness == 20 and pbnstac_replay_size > 0 and pbnstac_simulators == 2");

        // A run's label goes with it, which is what bounds the labels.
        Assert.Equal(0, (await cluster.RunAsync("stop", "watched")).Code);
        await Server.UntilAsync(
            async () => !(await silos[0].MetricsAsync()).Contains("watched", StringComparison.Ordinal), () => "the run's series to end");
        Assert.All(silos[0].Process.Log.Split('\n'), line => Assert.NotNull(JsonNode.Parse(line)!["LogLevel"]));
    }

    private static async Task RefusedAsync(TestCluster cluster, string message, params string[] arguments)
    {
        Ran ran = await cluster.RunAsync(arguments);
        Assert.Contains(message, ran.Error, StringComparison.Ordinal);
        Assert.Equal(2, ran.Code);
    }
}
