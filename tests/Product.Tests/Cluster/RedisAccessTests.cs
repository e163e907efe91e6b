using System.Diagnostics;

namespace PbnStac.Product.Tests.Cluster;

/// <summary>No silo runs here, so a client that Redis admits says that it lists none.</summary>
public sealed class RedisAccessTests
{
    private const string Admitted = "lists no silo";

    // The Kubernetes manifest gives Redis the secret as it is; a shell's $(cat FILE) drops the line break.
    [Theory]
    [InlineData("secret\n", "secret\n")]
    [InlineData("secret\r\n", "secret\r\n")]
    [InlineData("secret", "secret\n")]
    public async Task A_password_from_a_file_is_taken_whether_or_not_Redis_has_kept_its_line_break(string ofRedis, string ofClient)
    {
        using var cluster = new TestCluster();
        cluster.Variables["PBNSTAC_REDIS_PASSWORD"] = ofRedis;
        await cluster.StartRedisAsync();
        await ExpectAsync(cluster, Admitted, ("PBNSTAC_REDIS_PASSWORD", ofClient));
        await ExpectAsync(cluster, "is not its password", ("PBNSTAC_REDIS_PASSWORD", "another\n"));
    }

    [Theory]
    [InlineData("127.0.0.1", Admitted)]
    [InlineData("elsewhere", "for another host")]
    public async Task Redis_is_reached_in_TLS_if_its_certificate_is_for_its_address(string host, string message)
    {
        using var cluster = new TestCluster();
        await StartInTlsAsync(cluster, Certificate.ThroughIntermediate(cluster.Files, "redis", host), "--tls-auth-clients", "no");
        await ExpectAsync(cluster, message);
    }

    [Fact]
    public async Task Redis_in_TLS_is_reached_only_with_its_authority_password_and_client_certificate()
    {
        using var cluster = new TestCluster();
        var client = Certificate.ThroughIntermediate(cluster.Files, "client", "client");
        await StartInTlsAsync(cluster, Certificate.SelfSigned(cluster.Files, "redis", "127.0.0.1"), "--tls-ca-cert-file", client.Authority);
        cluster.Variables["PBNSTAC_REDIS_TLS_CERT"] = client.Chain;
        cluster.Variables["PBNSTAC_REDIS_TLS_KEY"] = client.Key;
        (string, string?)[] noCertificate = [("PBNSTAC_REDIS_TLS_CERT", null), ("PBNSTAC_REDIS_TLS_KEY", null)];

        await Task.WhenAll(
            ExpectAsync(cluster, Admitted),
            ExpectAsync(cluster, "not signed by PBNSTAC_REDIS_TLS_CA", ("PBNSTAC_REDIS_TLS_CA", client.Authority)),
            ExpectAsync(cluster, "is not its password", ("PBNSTAC_REDIS_PASSWORD", "another")),
            ExpectAsync(cluster, "both or neither", ("PBNSTAC_REDIS_TLS_KEY", null)),
            ExpectAsync(cluster, "If it asks for a client certificate", noCertificate),
            ExpectAsync(cluster, "If it uses TLS, set PBNSTAC_REDIS_TLS_CA", [.. noCertificate, ("PBNSTAC_REDIS_TLS_CA", null)]));
    }

    private static Task<Server> StartInTlsAsync(TestCluster cluster, Certificate own, params string[] options)
    {
        cluster.Variables["PBNSTAC_REDIS_TLS_CA"] = own.Authority;
        return cluster.StartRedisAsync(
            ["--port", "0", "--tls-port", $"{cluster.Port}", "--tls-cert-file", own.Chain, "--tls-key-file", own.Key, .. options]);
    }

    private static async Task ExpectAsync(TestCluster cluster, string message, params (string Name, string? Value)[] changes)
    {
        ProcessStartInfo start = cluster.Client("runs");
        foreach (var (name, value) in changes) start.Environment[name] = value;
        string error = (await Tool.RunInProcessAsync(start)).Error;
        Assert.True(error.Contains(message, StringComparison.Ordinal), $"Expected '{message}' in: {error}");
    }
}
