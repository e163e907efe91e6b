using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using PbnStac.Grains.Interfaces;
using PbnStac.Models;
using PbnStac.Silo;
using PbnStac.Silo.Access;
using PbnStac.Storage;

namespace PbnStac.Product.Tests.Cluster;

[Collection(TestCluster.Collection)]
public sealed class AccessTests
{
    [Fact]
    public async Task A_cluster_with_token_TLS_and_password_serves_only_those_who_have_all_three()
    {
        using var cluster = new TestCluster();
        cluster.Variables["PBNSTAC_TLS_CA"] = cluster.Variables["PBNSTAC_TLS_CERT"] = Certify(cluster.Files, "ours", "pbnstac");
        cluster.Variables["PBNSTAC_TLS_KEY"] = cluster.Files.PathOf("ours.key");
        await cluster.StartRedisAsync();
        TestSilo[] silos = await cluster.StartSilosAsync("learner", "simulator");
        Ran trained = await cluster.RunAsync(["train", TestCluster.Model, .. TestCluster.Small, .. TestCluster.Settings("max_updates=40")]);
        Assert.Equal(0, (double)trained.Json["refined"]!["failure_rate"]!);

        (ProcessStartInfo Start, string Variable, string? Value, string Message)[] refused =
        [
            (cluster.Client("runs"), "PBNSTAC_TOKEN", "another", "PBNSTAC_TOKEN is not the cluster's token"),
            (cluster.Client("runs"), "PBNSTAC_TOKEN", null, "PBNSTAC_TOKEN is not set"),
            (cluster.Silo("all"), "PBNSTAC_TOKEN", "another", "PBNSTAC_TOKEN is not the cluster's token"),
            (cluster.Client("runs"), "PBNSTAC_REDIS_PASSWORD", "another", "PBNSTAC_REDIS_PASSWORD is not its password"),
            (cluster.Silo("all"), "PBNSTAC_REDIS_PASSWORD", null, "PBNSTAC_REDIS_PASSWORD is not set"),
            (cluster.Client("runs"), "PBNSTAC_TLS_CA", null, "If the cluster uses TLS, set PBNSTAC_TLS_CA"),
            (cluster.Client("runs"), "PBNSTAC_TLS_CA", Certify(cluster.Files, "theirs", "pbnstac"), "not signed by PBNSTAC_TLS_CA"),
            (cluster.Silo("all"), "PBNSTAC_TLS_KEY", cluster.Files.PathOf("theirs.key"), "must name PEM files"),
        ];
        string written = trained.Out + trained.Error;
        foreach (var (start, variable, value, message) in refused)
        {
            start.Environment[variable] = value;
            Ran ran = await Tool.RunAsync(start);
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
        simulator.Process.Kill();
        await ExpectAsync("no silo that Redis at");
        redis.Kill();
        using var mute = new TcpListener(IPEndPoint.Parse(cluster.Address));
        mute.Start();
        await ExpectAsync("no Redis answers");

        async Task ExpectAsync(string message)
        {
            var clock = Stopwatch.StartNew();
            Ran ran = await cluster.RunAsync("train", TestCluster.Model);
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
    public void A_silo_refuses_a_certificate_for_another_name()
    {
        using var files = new ScratchFolder();
        string certificate = Certify(files, "other", "other");
        Assert.Contains("DNS name pbnstac",
            Assert.Throws<InputException>(() => Tls.Load(certificate, isSilo: true, certificate, files.PathOf("other.key"))).Message,
            StringComparison.Ordinal);
    }

    private static string Certify(ScratchFolder files, string name, string host)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={host}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(host);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 certificate =
            request.CreateSelfSigned(TimeProvider.System.GetUtcNow().AddDays(-1), TimeProvider.System.GetUtcNow().AddDays(1));
        files.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return files.Write($"{name}.pem", certificate.ExportCertificatePem());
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
