using System.CommandLine;
using System.Net;
using System.Text.Json.Nodes;
using PbnStac.Cli.Options;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner.Networks;
using PbnStac.Models;
using PbnStac.Silo;
using PbnStac.Silo.Access;

namespace PbnStac.Cli.Commands;

internal static class SiloCommand
{
    private static readonly Option<string> Redis =
        new("--redis")
        {
            Description = "The cluster's Redis. Its password is read from PBNSTAC_REDIS_PASSWORD.",
            HelpName = "HOST:PORT",
            Required = true
        };
    private static readonly Option<string> RoleOption =
        Common.Choice("--role", "A learner drives runs and trains their networks; a simulator plays and searches.", "all", "learner", "simulator");
    private static readonly Option<string> Listen =
        new("--listen") { Description = "The address to listen on; 127.0.0.1 by default. Any but loopback needs PBNSTAC_TOKEN.", HelpName = "IP" };
    private static readonly Option<string> Advertise =
        new("--advertise") { Description = "The address that other silos and clients call, if it is not that of --listen.", HelpName = "IP" };
    private static readonly Option<int> SiloPort = Port("--silo-port", "for other silos");
    private static readonly Option<int> GatewayPort = Port("--gateway-port", "for clients");
    private static readonly Option<int> MetricsPort = Port("--metrics-port", "of /metrics, /health/live and /health/ready");

    public static Command Create() => Invocation.Define(
        "silo", "Joins a cluster and serves until stopped.",
        [Redis, RoleOption, Listen, Advertise, SiloPort, GatewayPort, MetricsPort, Common.Threads], RunAsync);

    private static Option<int> Port(string name, string use) =>
        Common.Count<int>(name, $"The port {use}; by default a free one.", 0, ushort.MaxValue);

    private static async Task<int> RunAsync(Invocation call)
    {
        var duty = new SiloDuty(Enum.Parse<Role>(call.Get(RoleOption)!, ignoreCase: true), call.Threads);
        var settings = new SiloSettings(
            call.Get(Redis)!, duty, AddressOf(call, Listen) ?? IPAddress.Loopback, AddressOf(call, Advertise),
            call.Get(SiloPort), call.Get(GatewayPort), call.Get(MetricsPort));
        Libtorch.Require();
        call.LogsAsJson = true;
        try
        {
            var credentials = new Credentials(isSilo: true, call.Variable);
            return await SiloHost.RunAsync(settings, credentials, joined => Print(call, joined), call.Stop) ? ExitCode.Done : ExitCode.Failed;
        }
        catch (ClusterException failure)
        {
            throw new CommandException(ExitCode.Failed, failure.Message);
        }
    }

    private static IPAddress? AddressOf(Invocation call, Option<string> option) => call.Get(option) is not { } text ? null
        : IPAddress.TryParse(text, out IPAddress? address) ? address
        : throw new InputException($"{option.Name} needs an IP address, not '{text}'.");

    private static void Print(Invocation call, SiloSettings silo) => call.Print(
        () => new JsonObject
        {
            ["role"] = silo.Duty.RoleName(),
            ["address"] = silo.Advertise!.ToString(),
            ["silo_port"] = silo.SiloPort,
            ["gateway_port"] = silo.GatewayPort,
            ["metrics_port"] = silo.MetricsPort,
        },
        () => [$"Serving as {silo.Duty.RoleName()} in the cluster at {silo.Redis}. "
            + $"Metrics: http://{new IPEndPoint(silo.Advertise!, silo.MetricsPort)}{Monitoring.MetricsPath}"]);
}
