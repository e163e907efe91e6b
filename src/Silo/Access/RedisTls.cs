using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using PbnStac.Models;

namespace PbnStac.Silo.Access;

/// <summary>TLS to Redis, whose certificate must be for the host that it is called by.</summary>
/// <param name="authorities">The certificates to trust.</param>
/// <param name="own">For a Redis that asks its clients for a certificate.</param>
internal sealed class RedisTls(X509Certificate2Collection authorities, SslStreamCertificateContext? own)
{
    /// <summary>What was wrong with the certificate that Redis last showed; null if it has shown none.</summary>
    public SslPolicyErrors? Faults { get; private set; }

    /// <summary>Reads PEM files; null when none is named.</summary>
    /// <exception cref="InputException">One is missing or unusable.</exception>
    public static RedisTls? Load(string? authorityFile, string? certificateFile, string? keyFile)
    {
        const string Pair = $"{Credentials.RedisCertificateVariable} and {Credentials.RedisKeyVariable}";
        if ((authorityFile ?? certificateFile ?? keyFile) is null) return null;
        if (authorityFile is null || (certificateFile is null) != (keyFile is null))
            throw new InputException($"TLS to Redis needs {Credentials.RedisAuthorityVariable}, and both or neither of {Pair}.");
        return new RedisTls(
            PemFiles.Authorities(authorityFile, Credentials.RedisAuthorityVariable),
            certificateFile is null ? null : PemFiles.Identity(certificateFile, keyFile!, Pair));
    }

    public SslClientAuthenticationOptions OptionsFor(string host) => new()
    {
        TargetHost = host,
        CertificateChainPolicy = PemFiles.Trusting(authorities),
        ClientCertificateContext = own,
        RemoteCertificateValidationCallback = (_, _, _, faults) =>
        {
            Faults = faults;
            return faults == SslPolicyErrors.None;
        },
    };
}
