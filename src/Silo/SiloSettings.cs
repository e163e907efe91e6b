using System.Net;
using System.Net.NetworkInformation;
using PbnStac.Grains.Interfaces;
using PbnStac.Models;
using PbnStac.Silo.Access;

namespace PbnStac.Silo;

/// <summary>How a silo joins a cluster. A port of 0 is any free one.</summary>
/// <param name="Redis">HOST:PORT.</param>
/// <param name="Duty">Its role and threads.</param>
/// <param name="Listen">The address that all three ports are opened on.</param>
/// <param name="Advertise">
/// The address that others call; null for <paramref name="Listen"/>, or this machine's own where that is every address.
/// </param>
/// <param name="SiloPort">For other silos.</param>
/// <param name="GatewayPort">For clients.</param>
/// <param name="MetricsPort">For metrics and health, over HTTP.</param>
internal sealed record SiloSettings(string Redis, SiloDuty Duty, IPAddress Listen,
    IPAddress? Advertise, int SiloPort, int GatewayPort, int MetricsPort)
{
    /// <summary>These settings with every choice made.</summary>
    /// <exception cref="InputException">They are unsafe, or a port cannot be had.</exception>
    public SiloSettings Settled(bool hasToken)
    {
        CheckSafe(hasToken);
        int[] ports = Ports.Reserve(Listen, SiloPort, GatewayPort, MetricsPort);
        return this with
        {
            Advertise = Advertise
            ?? (IsEveryAddress(Listen) ? OwnAddress() : Listen),
            SiloPort = ports[0],
            GatewayPort = ports[1],
            MetricsPort = ports[2]
        };
    }

    /// <exception cref="InputException">Anyone on the network could use this silo.</exception>
    public void CheckSafe(bool hasToken)
    {
        if (!IPAddress.IsLoopback(Listen) && !hasToken)
            throw new InputException($"A silo listens on {Listen} only with a secret: set {Credentials.TokenVariable}, "
                + "to the same long random text for every silo and client.");
    }

    private static bool IsEveryAddress(IPAddress address) => address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);

    private IPAddress OwnAddress() => NetworkInterface.GetAllNetworkInterfaces()
        .Where(card => card.OperationalStatus == OperationalStatus.Up)
        .SelectMany(card => card.GetIPProperties().UnicastAddresses, (_, unicast) => unicast.Address)
        .Where(address => address.AddressFamily == Listen.AddressFamily && !IPAddress.IsLoopback(address) && !address.IsIPv6LinkLocal)
        .ToArray() is [IPAddress only]
        ? only
        : throw new InputException(
            "This machine has several network addresses, or none. Give the one that other silos should call with --advertise.");
}
