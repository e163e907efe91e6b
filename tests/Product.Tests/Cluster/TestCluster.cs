using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using PbnStac.Grains.Interfaces;
using PbnStac.Silo;
using PbnStac.Silo.Access;
using PbnStac.Silo.Redis;
using PbnStac.Storage;
using StackExchange.Redis;

namespace PbnStac.Product.Tests.Cluster;

/// <summary>A silo's process, and where it said that it listens.</summary>
internal sealed record TestSilo(Server Process, int GatewayPort, int MetricsPort)
{
    public Task<HttpResponseMessage> GetAsync(string path) => Server.Http.GetAsync(new Uri($"http://127.0.0.1:{MetricsPort}{path}"));

    public async Task<string> MetricsAsync() => await (await GetAsync("/metrics")).Content.ReadAsStringAsync();

    public async Task<double> MetricAsync(string name) =>
        (await MetricsAsync()).Split('\n').Where(line => line.StartsWith(name + "{", StringComparison.Ordinal))
            .Sum(line => double.Parse(line.Split(' ')[1], CultureInfo.InvariantCulture));
}

/// <summary>A real Redis and real silo processes on loopback. Silos and clients work in different folders.</summary>
internal sealed class TestCluster : IDisposable
{
    /// <summary>Tests that keep several silos busy take turns. Those of recovery mostly wait, and run beside them.</summary>
    public const string Collection = "Cluster";

    private readonly List<Server> servers = [];
    private readonly int port = Ports.Free();

    public static string Model { get; } = Repository.Example("myeloid.bnet");

    /// <summary>Settings for a small network, whose rounds are short.</summary>
    public static string[] Small { get; } = Settings("hidden=32", "batch_size=32", "updates_per_round=20");

    public static string[] Endless { get; } = [.. Small, .. Settings("good_enough=-1", "patience=0", "max_updates=100000000")];

    public ScratchFolder Files { get; } = new();

    public ScratchFolder SiloFiles { get; } = new();

    public Dictionary<string, string?> Variables { get; } =
        new() { ["PBNSTAC_TOKEN"] = $"token-{Guid.NewGuid():N}", ["PBNSTAC_REDIS_PASSWORD"] = $"password-{Guid.NewGuid():N}" };

    public int Port => port;

    public string Address => $"127.0.0.1:{port}";

    public static string[] Settings(params string[] changes) => [.. changes.SelectMany(change => new[] { "--setting", change })];

    /// <summary>Starts Redis as it is deployed, on the data of any earlier one.</summary>
    public async Task<Server> StartRedisAsync(params string[] options)
    {
        Server redis = Start(new ProcessStartInfo(
            Repository.Program("redis-server"),
            ["--bind", "127.0.0.1", "--port", $"{port}", "--dir", SiloFiles.Root, "--appendonly", "yes", "--appendfsync", "always",
                "--save", "", "--maxmemory", "4gb", "--requirepass", Variables["PBNSTAC_REDIS_PASSWORD"]!, .. options]));
        await redis.SaysAsync("Ready to accept connections");
        return redis;
    }

    public async Task<TestSilo> StartSiloAsync(string role)
    {
        Server silo = Start(Silo(role));
        await silo.SaysAsync("\n}");
        JsonNode joined = JsonNode.Parse(silo.Out)!;
        Assert.Equal("127.0.0.1", (string?)joined["address"]);
        return new TestSilo(silo, (int)joined["gateway_port"]!, (int)joined["metrics_port"]!);
    }

    public Task<TestSilo[]> StartSilosAsync(params string[] roles) => Task.WhenAll(roles.Select(StartSiloAsync));

    public Server Start(ProcessStartInfo start)
    {
        var server = new Server(start);
        lock (servers) servers.Add(server);
        return server;
    }

    public ProcessStartInfo Silo(string role) => Command(SiloFiles, ["silo", "--redis", Address, "--role", role, "--threads", "1", "--json"]);

    public ProcessStartInfo Client(params string[] arguments) => Command(Files, [.. arguments, "--cluster", Address, "--json"]);

    /// <summary>The tool beside the clients, with no --cluster.</summary>
    public ProcessStartInfo Local(params string[] arguments) => Command(Files, [.. arguments, "--json"]);

    /// <summary>Runs a client inside the test's process, so any path must be absolute.</summary>
    public Task<Ran> RunAsync(params string[] arguments) => Tool.RunInProcessAsync(Client(arguments));

    /// <summary>Runs a client in <see cref="Files"/>.</summary>
    public Task<Ran> RunAsProcessAsync(params string[] arguments) => Tool.RunAsync(Client(arguments));

    public Task<ClusterRedis> ConnectToRedisAsync() =>
        ClusterRedis.ConnectAsync(Address, new Credentials(isSilo: false, Variables.GetValueOrDefault));

    /// <summary>Gives Redis a command as its administrator.</summary>
    public async Task<RedisResult> AdministerAsync(string command, params object[] arguments)
    {
        var options = new ConfigurationOptions { EndPoints = { Address }, Password = Variables["PBNSTAC_REDIS_PASSWORD"], AllowAdmin = true };
        options.AsyncTimeout = options.ConnectTimeout = 60_000;
        await using ConnectionMultiplexer connection = await ConnectionMultiplexer.ConnectAsync(options);
        return await connection.GetDatabase().ExecuteAsync(command, arguments);
    }

    /// <summary>Stores a record under the key and fields that a silo of release 0.1.0 was seen to write.</summary>
    public Task StoreAsReleasedAsync(string key, string json) =>
        AdministerAsync("HSET", $"pbnstac/state/{key}/state", "etag", Guid.NewGuid().ToString("N"), "data", json);

    public Task<ClusterClient> ConnectAsync() => ClusterClient.ConnectAsync(Address, new Credentials(isSilo: false, Variables.GetValueOrDefault));

    /// <summary>Waits, through any outage, for a status that is wanted.</summary>
    public async Task<RunStatus> UntilAsync(IRunGrain run, Func<RunStatus, bool> isWanted)
    {
        RunStatus? status = null;
        await Server.UntilAsync(
            async () =>
            {
                try
                {
                    status = await run.GetStatusAsync().WaitAsync(TimeSpan.FromSeconds(2));
                    Assert.True(status.Phase != RunPhase.Failed || isWanted(status), status.Error);
                    return isWanted(status);
                }
                catch (Exception failure) when (ClusterClient.IsOutage(failure))
                {
                    return false;
                }
            },
            () => $"a change from {status}. The logs end: {string.Join('\n', servers.SelectMany(server => server.Log.Split('\n').TakeLast(5)))}");
        return status!;
    }

    public void Dispose()
    {
        servers.ForEach(server => server.Dispose());
        Files.Dispose();
        SiloFiles.Dispose();
    }

    private ProcessStartInfo Command(ScratchFolder folder, string[] arguments)
    {
        var start = new ProcessStartInfo(Tool.Path, arguments) { WorkingDirectory = folder.Root };
        foreach (var (name, value) in Variables) start.Environment[name] = value;
        return start;
    }
}
