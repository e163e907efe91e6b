using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using PbnStac.Models;

namespace PbnStac.Silo.Access;

/// <summary>Reads certificates from the files that variables name. No error repeats a path: it may be the key itself, put there by mistake.</summary>
internal static class PemFiles
{
    /// <exception cref="InputException">The file is missing or unusable.</exception>
    public static X509Certificate2Collection Authorities(string file, string variable) => Guarded($"{variable} must name a PEM file", () =>
    {
        X509Certificate2Collection authorities = All(file);
        return authorities.Count > 0 ? authorities : throw new InputException($"{variable} names a file with no PEM certificate.");
    });

    /// <summary>The first certificate of a file with its key, and the intermediate certificates that follow it.</summary>
    /// <exception cref="InputException">A file is missing or unusable.</exception>
    public static SslStreamCertificateContext Identity(string certificateFile, string keyFile, string variables) =>
        Guarded($"{variables} must name PEM files", () =>
        {
            // Windows cannot use a key for TLS that came straight from PEM.
            using var fromPem = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
            X509Certificate2 own = X509CertificateLoader.LoadPkcs12(fromPem.Export(X509ContentType.Pkcs12), password: null);
            return SslStreamCertificateContext.Create(own, [.. All(certificateFile).Skip(1)], offline: true);
        });

    /// <summary>Trusts these authorities alone, and asks nobody on the network.</summary>
    public static X509ChainPolicy Trusting(X509Certificate2Collection authorities)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authorities);
        return policy;
    }

    private static X509Certificate2Collection All(string file)
    {
        var certificates = new X509Certificate2Collection();
        certificates.ImportFromPemFile(file);
        return certificates;
    }

    private static T Guarded<T>(string demand, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{demand}, but a file is missing or cannot be read.");
        }
        catch (Exception cause) when (cause is CryptographicException or ArgumentException)
        {
            throw new InputException($"{demand}, but the content is unusable: {cause.Message}");
        }
    }
}
