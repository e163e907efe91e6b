using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using PbnStac.Models;

namespace PbnStac.Silo.Access;

/// <summary>Tries the silos' gates before Orleans does, which would only keep retrying and never say why it is turned away.</summary>
internal static class Admission
{
    private static readonly TimeSpan LongestKnock = TimeSpan.FromSeconds(8);

    /// <summary>True as soon as one silo admits this process; false when none answers.</summary>
    /// <exception cref="InputException">Those that answer refuse it.</exception>
    public static async Task<bool> KnockAsync(IEnumerable<MembershipEntry> silos, Credentials credentials, CancellationToken cancel)
    {
        string? refusal = null;
        await foreach (var knock in Task.WhenEach(
            silos.Select(silo => KnockAsync(new IPEndPoint(silo.SiloAddress.Endpoint.Address, silo.ProxyPort), credentials, cancel))))
        {
            var (isAdmitted, reason) = await knock;
            if (isAdmitted) return true;
            refusal ??= reason;
        }
        cancel.ThrowIfCancellationRequested();
        return refusal is null ? false : throw new InputException(refusal);
    }

    private static async Task<(bool IsAdmitted, string? Refusal)> KnockAsync(IPEndPoint gateway, Credentials credentials, CancellationToken cancel)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(LongestKnock);
        using var client = new TcpClient(gateway.AddressFamily);
        bool isDistrusted = false;
        try
        {
            await client.ConnectAsync(gateway, limit.Token);
            await using Stream stream = credentials.Tls is not { } tls
                ? client.GetStream()
                : new SslStream(client.GetStream(), leaveInnerStreamOpen: false,
                    (_, certificate, sent, _) => !(isDistrusted = certificate is not X509Certificate2 shown || !tls.Trusts(shown, sent)));
            if (stream is SslStream secure)
                await secure.AuthenticateAsClientAsync(new SslClientAuthenticationOptions { TargetHost = Tls.HostName }, limit.Token);
            return await credentials.Handshake.CallAsync(stream, stream, staysOn: false, limit.Token)
                ? (true, null)
                : (false, $"The silo at {gateway} refused this process: {Credentials.TokenVariable} "
                    + $"{(credentials.HasToken ? "is not the cluster's token" : "is not set, and the cluster has a token")}.");
        }
        catch (Exception silence) when (silence is SocketException or OperationCanceledException)
        {
            return (false, null);
        }
        catch (Exception failure) when (failure is IOException or AuthenticationException)
        {
            return (false,
                isDistrusted ? $"The silo at {gateway} has a TLS certificate that is out of date or not signed by {Credentials.AuthorityVariable}."
                : credentials.Tls is null ? $"The silo at {gateway} hung up. If the cluster uses TLS, set {Credentials.AuthorityVariable}."
                : $"The silo at {gateway} did not answer in TLS. If the cluster does not use it, unset {Credentials.AuthorityVariable}.");
        }
    }
}
