using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PbnStac.Silo;

namespace PbnStac.Product.Tests.Cluster;

/// <summary>A real Prometheus with the deployed configuration, which scrapes a test's silos instead of looking for them in DNS.</summary>
internal sealed partial class Prometheus(ScratchFolder files, Server server, int port) : IDisposable
{
    public static string Folder { get; } = Path.Combine(Repository.Root, "deploy", "prometheus");

    public static async Task<Prometheus> StartAsync(IEnumerable<TestSilo> silos)
    {
        string program = Repository.Program("prometheus"), deployed = File.ReadAllText(Path.Combine(Folder, "prometheus.yml"));
        string targets = string.Join(", ", silos.Select(silo => $"'127.0.0.1:{silo.MetricsPort}'"));
        string configuration = Discovery().Replace(deployed, $"static_configs: [{{ targets: [{targets}] }}]")
            .Replace("scrape_interval: 5s", "scrape_interval: 1s", StringComparison.Ordinal);
        Assert.DoesNotContain("_sd_configs", configuration, StringComparison.Ordinal);

        var files = new ScratchFolder();
        File.Copy(Path.Combine(Folder, "alerts.yml"), files.PathOf("alerts.yml"));
        int port = Ports.Free();
        var server = new Server(new ProcessStartInfo(
            program, [$"--config.file={files.Write("prometheus.yml", configuration)}",
                $"--storage.tsdb.path={files.PathOf("data")}", $"--web.listen-address=127.0.0.1:{port}"]));
        var prometheus = new Prometheus(files, server, port);
        try
        {
            await server.SaysAsync("ready to receive web requests");
            return prometheus;
        }
        catch
        {
            prometheus.Dispose();
            throw;
        }
    }

    public static IEnumerable<string> MetricsOfAlerts() =>
        Selector().Matches(File.ReadAllText(Path.Combine(Folder, "alerts.yml"))).Select(match => match.Value);

    /// <summary>Waits until the query gives a number.</summary>
    public Task AnswersAsync(string query) => Server.UntilAsync(
        async () => JsonNode.Parse(
            await Server.Http.GetStringAsync(new Uri($"http://127.0.0.1:{port}/api/v1/query?query={Uri.EscapeDataString(query)}")))!
            ["data"]!["result"]!.AsArray().Any(series => (string?)series!["value"]![1] != "NaN"),
        () => $"data for {query}");

    public void Dispose()
    {
        server.Dispose();
        files.Dispose();
    }

    [GeneratedRegex("dns_sd_configs: .*")]
    private static partial Regex Discovery();

    [GeneratedRegex(@"pbnstac_\w+(\{.*?\})?")]
    private static partial Regex Selector();
}
