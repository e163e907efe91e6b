namespace PbnStac.Silo.Access;

/// <summary>
/// What lets a process into a cluster. It comes from the environment, since arguments show in process lists and are saved with a run.
/// </summary>
internal sealed class Credentials
{
    public const string TokenVariable = "PBNSTAC_TOKEN", RedisPasswordVariable = "PBNSTAC_REDIS_PASSWORD";
    public const string AuthorityVariable = "PBNSTAC_TLS_CA", CertificateVariable = "PBNSTAC_TLS_CERT", KeyVariable = "PBNSTAC_TLS_KEY";
    public const string RedisAuthorityVariable = "PBNSTAC_REDIS_TLS_CA";
    public const string RedisCertificateVariable = "PBNSTAC_REDIS_TLS_CERT", RedisKeyVariable = "PBNSTAC_REDIS_TLS_KEY";

    /// <exception cref="Models.InputException">The files for TLS are missing or unusable.</exception>
    public Credentials(bool isSilo, Func<string, string?> environment)
    {
        // A secret that was made from a file often ends in a line break.
        string? Read(string variable) => environment(variable)?.TrimEnd('\r', '\n') is { } text && !string.IsNullOrWhiteSpace(text) ? text : null;

        string? token = Read(TokenVariable);
        HasToken = token is not null;
        Handshake = new TokenHandshake(token ?? "");
        RedisPasswords = Read(RedisPasswordVariable) is { } password ? [.. new[] { password, environment(RedisPasswordVariable)! }.Distinct()] : [];
        Tls = Tls.Load(Read(AuthorityVariable), isSilo, Read(CertificateVariable), Read(KeyVariable));
        RedisTls = RedisTls.Load(Read(RedisAuthorityVariable), Read(RedisCertificateVariable), Read(RedisKeyVariable));
    }

    public bool HasToken { get; }

    public TokenHandshake Handshake { get; }

    /// <summary>The password without a final line break and then, if it has one, with it: Redis may have been given either.</summary>
    public string[] RedisPasswords { get; }

    /// <summary>Null for a connection to Redis in clear.</summary>
    public RedisTls? RedisTls { get; }

    /// <summary>Null for connections in clear.</summary>
    public Tls? Tls { get; }
}
