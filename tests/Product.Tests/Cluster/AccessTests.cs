using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using PbnStac.Grains.Interfaces;
using PbnStac.Models;
using PbnStac.Silo;
using PbnStac.Silo.Access;
using PbnStac.Silo.Redis;
using PbnStac.Storage;

namespace PbnStac.Product.Tests.Cluster;

[Collection(TestCluster.Collection)]
public sealed class AccessTests
{
    private const string AsReleased = """
        for _, silo in ipairs(redis.call('HKEYS', KEYS[1])) do
          redis.call('HSET', KEYS[1], silo, (string.gsub(redis.call('HGET', KEYS[1], silo), '/v%d+"', '"')))
        end
        """;

    [Fact]
    public async Task A_cluster_with_token_TLS_and_password_serves_only_those_who_have_all_three()
    {
        using var cluster = new TestCluster();
        var ours = Certificate.ThroughIntermediate(cluster.Files, "ours", "pbnstac");
        var theirs = Certificate.SelfSigned(cluster.Files, "theirs", "pbnstac");
        cluster.Variables["PBNSTAC_TLS_CA"] = ours.Authority;
        cluster.Variables["PBNSTAC_TLS_CERT"] = ours.Chain;
        cluster.Variables["PBNSTAC_TLS_KEY"] = ours.Key;
        await cluster.StartRedisAsync();
        TestSilo[] silos = await cluster.StartSilosAsync("learner", "simulator");
        Ran trained = await cluster.RunAsync(
            ["train", TestCluster.Model, "--out", cluster.Files.PathOf("runs/myeloid"), .. TestCluster.Small,
                .. TestCluster.Settings("max_updates=40")]);
        Assert.Equal(0, (double)trained.Json["refined"]!["failure_rate"]!);

        (ProcessStartInfo Start, string Variable, string? Value, string Message)[] refused =
        [
            (cluster.Client("runs"), "PBNSTAC_TOKEN", "another", "PBNSTAC_TOKEN is not the cluster's token"),
            (cluster.Client("runs"), "PBNSTAC_TOKEN", null, "PBNSTAC_TOKEN is not set"),
            (cluster.Silo("all"), "PBNSTAC_TOKEN", "another", "PBNSTAC_TOKEN is not the cluster's token"),
            (cluster.Client("runs"), "PBNSTAC_REDIS_PASSWORD", "another", "PBNSTAC_REDIS_PASSWORD is not its password"),
            (cluster.Silo("all"), "PBNSTAC_REDIS_PASSWORD", null, "PBNSTAC_REDIS_PASSWORD is not set"),
            (cluster.Client("runs"), "PBNSTAC_TLS_CA", null, "If the cluster uses TLS, set PBNSTAC_TLS_CA"),
            (cluster.Client("runs"), "PBNSTAC_TLS_CA", theirs.Authority, "not signed by PBNSTAC_TLS_CA"),
            (cluster.Silo("all"), "PBNSTAC_TLS_KEY", theirs.Key, "must name PEM files"),
        ];
        string written = trained.Out + trained.Error;
        foreach (var (start, variable, value, message) in refused)
        {
            start.Environment[variable] = value;
            Ran ran = await Tool.RunInProcessAsync(start);
            Assert.Contains(message, ran.Error, StringComparison.Ordinal);
            Assert.Equal((2, ""), (ran.Code, ran.Out));
            written += ran.Error;
        }

        // It is the silo that refuses, not the tool's own check.
        var own = new Credentials(isSilo: false, cluster.Variables.GetValueOrDefault);
        Assert.Single(await ListWithoutKnockingAsync(silos[0], own.Tls!, own.Handshake));
        await Assert.ThrowsAnyAsync<OrleansException>(() => ListWithoutKnockingAsync(silos[0], own.Tls!, new TokenHandshake("another")));
        await Assert.ThrowsAnyAsync<OrleansException>(() => ListWithoutKnockingAsync(silos[0], own.Tls!, handshake: null));
        await silos[0].Process.SaysAsync("PBNSTAC_TOKEN is missing or wrong");

        written += string.Concat(silos.Select(silo => silo.Process.Out + silo.Process.Log)) + await silos[0].MetricsAsync()
            + string.Concat(new[] { cluster.Files.PathOf("runs"),
                cluster.SiloFiles.Root }.SelectMany(root => Directory.GetFiles(root, "*", SearchOption.AllDirectories)).Select(File.ReadAllText));
        Assert.Contains("pbnstac/state/run/myeloid", written, StringComparison.Ordinal);
        Assert.DoesNotContain(cluster.Variables["PBNSTAC_TOKEN"]!, written, StringComparison.Ordinal);
        Assert.DoesNotContain(cluster.Variables["PBNSTAC_REDIS_PASSWORD"]!, written, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_cluster_that_cannot_be_reached_is_one_clear_error()
    {
        using var cluster = new TestCluster();
        Server redis = await cluster.StartRedisAsync();
        await ExpectAsync("lists no silo");
        TestSilo simulator = await cluster.StartSiloAsync("simulator");
        await ExpectAsync("has no learner silo");

        // The silo is listed as one of 0.1.0, whose names have no version. Once it is dead, its release no longer matters.
        await cluster.AdministerAsync("EVAL", AsReleased, 1, "pbnstac/members/pbnstac");
        await ExpectAsync("silos of another release");
        Ran refused = await Tool.RunInProcessAsync(cluster.Silo("learner"));
        Assert.True(refused.Code == 1 && refused.Error.Contains("silos of another release", StringComparison.Ordinal), refused.Error);
        simulator.Process.Kill();
        await ExpectAsync("no silo that Redis at");
        redis.Kill();
        using var mute = new TcpListener(IPEndPoint.Parse(cluster.Address));
        mute.Start();
        await ExpectAsync("no Redis answers");

        async Task ExpectAsync(string message)
        {
            var clock = Stopwatch.StartNew();
            Ran ran = await cluster.RunAsync("train", TestCluster.Model, "--out", cluster.Files.PathOf("run"));
            TestContext.Current.TestOutputHelper!.WriteLine($"After {clock.Elapsed.TotalSeconds:0.0} s: {ran.Error}");
            Assert.Contains(message, Assert.Single(ran.Error.Trim().Split('\n')), StringComparison.Ordinal);
            Assert.Equal(1, ran.Code);
            Assert.Empty(Directory.GetFileSystemEntries(cluster.Files.Root));
        }
    }

    [Fact]
    public void A_silo_refuses_any_address_but_loopback_without_a_token()
    {
        var settings = new SiloSettings("localhost:1", new SiloDuty(Role.All, 1), IPAddress.Loopback, Advertise: null, 0, 0, 0);
        Assert.Equal(IPAddress.Loopback, settings.Settled(hasToken: false).Advertise);
        Assert.Contains("PBNSTAC_TOKEN",
            Assert.Throws<InputException>(() => (settings with { Listen = IPAddress.Any }).CheckSafe(hasToken: false)).Message,
            StringComparison.Ordinal);
        Assert.False(new Credentials(isSilo: true, name => name == "PBNSTAC_TOKEN" ? " \n" : null).HasToken);

        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        Assert.Throws<InputException>(() => (settings with { MetricsPort = ((IPEndPoint)taken.LocalEndpoint).Port }).Settled(hasToken: true));
    }

    [Fact]
    public async Task A_password_in_the_address_is_refused_and_not_repeated()
    {
        using var cluster = new TestCluster();
        Ran ran = await Tool.RunAsync("runs", "--cluster", $"{cluster.Address},password=hunter2");
        Assert.Equal(2, ran.Code);
        Assert.DoesNotContain("hunter2", ran.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_silo_takes_a_self_signed_certificate_but_none_for_another_name_or_without_its_chain()
    {
        using var files = new ScratchFolder();
        var own = Certificate.SelfSigned(files, "own", "pbnstac");
        Assert.NotNull(Tls.Load(own.Authority, isSilo: true, own.Chain, own.Key));

        var other = Certificate.SelfSigned(files, "other", "other");
        Assert.Contains("DNS name pbnstac",
            Assert.Throws<InputException>(() => Tls.Load(other.Authority, isSilo: true, other.Chain, other.Key)).Message, StringComparison.Ordinal);

        var issued = Certificate.ThroughIntermediate(files, "issued", "pbnstac");
        string chain = File.ReadAllText(issued.Chain);
        string alone = files.Write("alone.pem", chain[..chain.LastIndexOf("-----BEGIN", StringComparison.Ordinal)]);
        Assert.Contains("intermediate",
            Assert.Throws<InputException>(() => Tls.Load(issued.Authority, isSilo: true, alone, issued.Key)).Message, StringComparison.Ordinal);
    }

    private static async Task<RunEntry[]> ListWithoutKnockingAsync(TestSilo silo, Tls tls, TokenHandshake? handshake)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        builder.Services.AddMessages().AddSingleton<IHostLifetime, CallerOwnsSignals>();
        builder.UseOrleansClient(client =>
        {
            client.UseTls(tls.Configure).UseStaticClustering(new IPEndPoint(IPAddress.Loopback, silo.GatewayPort))
                .Configure<ClusterOptions>(ClusterRedis.Name).UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            if (handshake is not null)
                client.Configure<ClientConnectionOptions>(options =>
                    options.ConfigureConnection(connections => TokenGate.Outbound(connections, handshake)));
        });
        using IHost host = builder.Build();
        await host.StartAsync();
        RunEntry[] runs = await host.Services.GetRequiredService<IGrainFactory>().GetGrain<IRosterGrain>(0).ListAsync();
        await host.StopAsync();
        return runs;
    }
}
