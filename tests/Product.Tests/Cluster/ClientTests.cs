using System.Text.Json.Nodes;
using PbnStac.Grains.Interfaces;
using PbnStac.Models;
using PbnStac.Silo;
using PbnStac.Storage;
using PbnStac.Storage.Formats;

namespace PbnStac.Product.Tests.Cluster;

[Collection(TestCluster.Collection)]
public sealed class ClientTests(SharedCluster shared) : IClassFixture<SharedCluster>
{
    [Theory]
    [InlineData("--perturbation", "instant")]
    [InlineData("--perturbation", "temporary")]
    public async Task A_seed_gives_the_same_run_on_a_cluster_as_on_one_machine(string option, string kind)
    {
        string remote = $"there-{kind}", local = $"here-{kind}";
        var (cluster, _) = await shared.GetAsync();
        string[] train = ["train", Repository.Example("fate-switch.bnet"), option, kind, "--simulators", "2", .. TestCluster.Small,
            .. TestCluster.Settings("max_updates=200", "updates_per_evaluation=100")];
        Ran[] ran = await Task.WhenAll(cluster.RunAsync([.. train, "--out", remote]), Tool.RunAsync(cluster.Local([.. train, "--out", local])));

        Assert.Equal((remote, remote, local), ((string?)ran[0].Json["run"], (string?)ran[0].Json["name"], (string?)ran[1].Json["run"]));
        RunData there = RunFolder.Load(cluster.Files.PathOf(remote)), here = RunFolder.Load(cluster.Files.PathOf(local));
        Assert.True(here.Checkpoint.Trainer.Updates > 0);
        Assert.Equal(
            JsonFormat.Current.Write(here.Checkpoint with { Seconds = 0, History = [] }),
            JsonFormat.Current.Write(there.Checkpoint with { Seconds = 0, History = [] }));
        Assert.Equal(JsonFormat.Current.Write(here.Result), JsonFormat.Current.Write(there.Result));

        // Another run's folder is not replaced unasked.
        Assert.Contains("already holds a run", (await cluster.RunAsync("fetch", remote, "--out", local)).Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_plan_is_made_on_the_cluster_and_leaves_no_run_there()
    {
        var (cluster, _) = await shared.GetAsync();
        string[] plan = ["plan", TestCluster.Model, "--from", "A1", "--to", "A2", "--alternatives", "0"];
        Ran[] ran = await Task.WhenAll(cluster.RunAsync(plan), Tool.RunAsync(cluster.Local(plan)));

        Assert.Equal((double)ran[1].Json["plans"]![0]!["mean_length"]!, (double)ran[0].Json["plans"]![0]!["mean_length"]!, tolerance: 0.05);
        await using ClusterClient client = await cluster.ConnectAsync();
        Assert.DoesNotContain(await client.Roster.ListAsync(), run => run.Name.StartsWith("plan", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_detached_run_is_listed_stopped_resumed_and_deleted()
    {
        var (cluster, _) = await shared.GetAsync();
        Assert.Equal("kept",
            (string?)(await cluster.RunAsync(["train", TestCluster.Model, "--detach", "--name", "kept", .. TestCluster.Endless])).Json["run"]);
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
        Assert.True((long)(await cluster.RunAsync("resume", "runs/kept", "--detach", "--time",
            "1s")).Json["saved_updates"]! >= (long)ended["updates"]!);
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
        RunRequest request = (await client.Run("many").FetchAsync())!.Request;

        await Assert.ThrowsAsync<InputException>(() => client.Roster.SubmitAsync("many", mayRename: false, request, null));
        await Assert.ThrowsAsync<InputException>(() => client.Roster.SubmitAsync("../up", mayRename: true, request, null));
        await Assert.ThrowsAsync<InputException>(() =>
            client.Roster.SubmitAsync("big", true, request with { Command = [new string('x', ClusterLimits.RequestBytes)] }, null));
        await Assert.ThrowsAsync<InputException>(() =>
            client.Roster.SubmitAsync("odd", true, request with { Settings = request.Settings with { Simulators = 0 } }, null));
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
        await RefusedAsync(cluster, "up to 2,000 genes", "train", large);
        await RefusedAsync(cluster, "no CUDA device", "train", TestCluster.Model, "--device", "cuda", "--out", "cuda");
        Assert.False(Directory.Exists(cluster.Files.PathOf("cuda")));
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
