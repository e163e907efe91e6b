using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using PbnStac.Models;

namespace PbnStac.Silo.Access;

/// <summary>TLS between silos and from clients. The certificate shows the silo to be real; callers are admitted by the token.</summary>
internal sealed class Tls(X509Certificate2Collection authorities, X509Certificate2? own)
{
    /// <summary>Silos are called by changing addresses, so their certificate is for this one name.</summary>
    public const string HostName = "pbnstac";

    /// <summary>Reads PEM files; null when none is named.</summary>
    /// <exception cref="InputException">One is missing or unusable.</exception>
    public static Tls? Load(string? authorityFile, bool isSilo, string? certificateFile, string? keyFile)
    {
        if (authorityFile is null && (!isSilo || (certificateFile ?? keyFile) is null)) return null;
        if (authorityFile is null || (isSilo && (certificateFile is null || keyFile is null)))
            throw new InputException(
                $"For TLS a silo needs all of {Credentials.AuthorityVariable}, {Credentials.CertificateVariable} and {Credentials.KeyVariable}.");
        var authorities = new X509Certificate2Collection();
        try
        {
            authorities.ImportFromPemFile(authorityFile);
            if (authorities.Count == 0) throw new InputException($"{Credentials.AuthorityVariable} names a file with no PEM certificate.");
            if (!isSilo) return new Tls(authorities, null);

            // Windows cannot serve TLS with a key that came straight from PEM.
            using var fromPem = X509Certificate2.CreateFromPemFile(certificateFile!, keyFile);
            var tls = new Tls(authorities, X509CertificateLoader.LoadPkcs12(fromPem.Export(X509ContentType.Pkcs12), password: null));
            return tls.Trusts(fromPem)
                ? tls
                : throw new InputException($"The certificate in {Credentials.CertificateVariable} must be in date, "
                    + $"for the DNS name {HostName}, and signed by {Credentials.AuthorityVariable}.");
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            // A path is not repeated, since it may be the key itself, put there by mistake.
            string variables = isSilo
                ? $"{Credentials.AuthorityVariable}, {Credentials.CertificateVariable} and {Credentials.KeyVariable} must name PEM files"
                : $"{Credentials.AuthorityVariable} must name a PEM file";
            throw new InputException(cause is IOException or UnauthorizedAccessException
                ? $"{variables}, but a file is missing or cannot be read."
                : $"{variables}, but the content is unusable: {cause.Message}");
        }
    }

    public bool Trusts(X509Certificate2 certificate)
    {
        using var chain = new X509Chain();
        (chain.ChainPolicy.TrustMode, chain.ChainPolicy.RevocationMode, chain.ChainPolicy.DisableCertificateDownloads) =
            (X509ChainTrustMode.CustomRootTrust, X509RevocationMode.NoCheck, true);
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        return chain.Build(certificate) && certificate.MatchesHostname(HostName);
    }

    public void Configure(TlsOptions options)
    {
        options.LocalCertificate = own;
        options.ClientCertificateMode = RemoteCertificateMode.NoCertificate;
        options.RemoteCertificateValidation = (certificate, _, _) => Trusts(certificate);
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = HostName;
        options.OnAuthenticateAsServer = (_, server) => server.ClientCertificateRequired = false;
        options.RemoteCertificateMode = RemoteCertificateMode.AllowCertificate;
    }
}
