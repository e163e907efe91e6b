using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace PbnStac.Product.Tests.Cluster;

/// <summary>The PEM files of a certificate that is made for a test.</summary>
/// <param name="Authority">What to trust.</param>
/// <param name="Chain">The certificate, and any intermediate one after it.</param>
/// <param name="Key">Its key.</param>
internal sealed record Certificate(string Authority, string Chain, string Key)
{
    private static readonly DateTimeOffset Start = TimeProvider.System.GetUtcNow().AddDays(-1), End = Start.AddDays(2);

    public static Certificate SelfSigned(ScratchFolder files, string name, string host)
    {
        using X509Certificate2 own = Issue(host, issuer: null, isAuthority: false);
        return Write(files, name, own, [own]);
    }

    public static Certificate ThroughIntermediate(ScratchFolder files, string name, string host)
    {
        using X509Certificate2 root = Issue($"{name} root", issuer: null, isAuthority: true);
        using X509Certificate2 intermediate = Issue($"{name} intermediate", root, isAuthority: true);
        using X509Certificate2 own = Issue(host, intermediate, isAuthority: false);
        return Write(files, name, root, [own, intermediate]);
    }

    private static Certificate Write(ScratchFolder files, string name, X509Certificate2 authority, X509Certificate2[] chain) => new(
        files.Write($"{name}-ca.pem", authority.ExportCertificatePem()),
        files.Write($"{name}.pem", string.Join('\n', chain.Select(link => link.ExportCertificatePem()))),
        files.Write($"{name}.key", chain[0].GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem()));

    private static X509Certificate2 Issue(string subject, X509Certificate2? issuer, bool isAuthority)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={subject}", key, HashAlgorithmName.SHA256);
        if (isAuthority) request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        else request.CertificateExtensions.Add(NameOf(subject));
        if (issuer is null) return request.CreateSelfSigned(Start, End);
        using X509Certificate2 issued = request.Create(issuer, Start, End, Guid.NewGuid().ToByteArray());
        return issued.CopyWithPrivateKey(key);
    }

    private static X509Extension NameOf(string host)
    {
        var names = new SubjectAlternativeNameBuilder();
        if (System.Net.IPAddress.TryParse(host, out var address)) names.AddIpAddress(address);
        else names.AddDnsName(host);
        return names.Build();
    }
}
