using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using PbnStac.Models;

namespace PbnStac.Silo.Access;

/// <summary>TLS between silos and from clients. The certificate shows the silo to be real; callers are admitted by the token.</summary>
internal sealed class Tls(X509Certificate2Collection authorities, SslStreamCertificateContext? own)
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
        X509Certificate2Collection authorities = PemFiles.Authorities(authorityFile, Credentials.AuthorityVariable);
        if (!isSilo) return new Tls(authorities, null);

        var own = PemFiles.Identity(certificateFile!, keyFile!, $"{Credentials.CertificateVariable} and {Credentials.KeyVariable}");
        var tls = new Tls(authorities, own);
        return tls.Trusts(own.TargetCertificate, intermediates: [.. own.IntermediateCertificates])
            ? tls
            : throw new InputException($"The certificate in {Credentials.CertificateVariable} must be in date, for the DNS name {HostName}, "
                + $"and signed by {Credentials.AuthorityVariable}. Any intermediate certificates follow it in the same file.");
    }

    /// <param name="certificate">What a silo has shown.</param>
    /// <param name="sent">Holds the intermediate certificates that came with it.</param>
    public bool Trusts(X509Certificate2 certificate, X509Chain? sent) => Trusts(certificate, sent?.ChainPolicy.ExtraStore ?? []);

    public void Configure(TlsOptions options)
    {
        options.LocalCertificate = own?.TargetCertificate;
        options.ClientCertificateMode = RemoteCertificateMode.NoCertificate;
        options.RemoteCertificateValidation = (certificate, sent, _) => Trusts(certificate, sent);
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = HostName;
        options.OnAuthenticateAsServer = (_, server) =>
        {
            server.ClientCertificateRequired = false;

            // Orleans's callback would choose the certificate alone, without its chain.
            var ssl = (SslServerAuthenticationOptions)server.SslServerAuthenticationOptions;
            ssl.ServerCertificateSelectionCallback = null;
            ssl.ServerCertificateContext = own;
        };
        options.RemoteCertificateMode = RemoteCertificateMode.AllowCertificate;
    }

    private bool Trusts(X509Certificate2 certificate, X509Certificate2Collection intermediates)
    {
        using var chain = new X509Chain { ChainPolicy = PemFiles.Trusting(authorities) };
        chain.ChainPolicy.ExtraStore.AddRange(intermediates);
        return chain.Build(certificate) && certificate.MatchesHostname(HostName);
    }
}
