using System.Net;
using System.Net.Sockets;
using PbnStac.Models;
using PbnStac.Silo.Access;
using StackExchange.Redis;

namespace PbnStac.Silo.Redis;

/// <summary>Opens the connection to Redis.</summary>
internal static class RedisDialer
{
    private static readonly TimeSpan LongestConnect = TimeSpan.FromSeconds(7), LongestPing = TimeSpan.FromSeconds(4);

    // TCP retries ever more rarely, so after a cut a new connection is much quicker than the old one. Shorter drops one that is only slow.
    private static readonly TimeSpan LongestUnacknowledged = TimeSpan.FromSeconds(10);

    /// <exception cref="InputException">The address is malformed, or the password or a certificate is missing or wrong.</exception>
    /// <exception cref="ClusterException">Redis does not answer.</exception>
    public static async Task<(ConnectionMultiplexer, ConfigurationOptions)> ConnectAsync(string address, Credentials credentials)
    {
        EndPoint redis = Parse(address);
        var admission = new RedisAdmission(address, credentials);
        ConfigurationOptions options = OptionsFor(redis, await admission.KnockAsync(redis), credentials.RedisTls);
        ConnectionMultiplexer connection = await ConnectionMultiplexer.ConnectAsync(options);
        try
        {
            await connection.GetDatabase().PingAsync().WaitAsync(LongestPing);
            return (connection, options);
        }
        catch (Exception failure) when (failure is RedisException or TimeoutException)
        {
            await connection.CloseAsync(allowCommandsToComplete: false);
            throw admission.Silent();
        }
    }

    private static ConfigurationOptions OptionsFor(EndPoint redis, string? password, RedisTls? tls) => new()
    {
        EndPoints = { redis },
        Password = password,
        Ssl = tls is not null,
        SslClientAuthenticationOptions = tls is null ? null : tls.OptionsFor,
        AbortOnConnectFail = false,
        ConnectRetry = 1,
        ConnectTimeout = (int)LongestConnect.TotalMilliseconds,
        ReconnectRetryPolicy = new LinearRetry(1000),
        KeepAlive = 10,
        BeforeSocketConnect = (_, _, socket) => LimitRetransmission(socket),

        // A large record of version 1 needs this long on a slow network; while Redis is away, commands fail at once instead.
        AsyncTimeout = 20_000,
        BacklogPolicy = BacklogPolicy.FailFast,

        // Without publish and subscribe there is one socket, not two.
        CommandMap = CommandMap.Create(["SUBSCRIBE"], available: false),
    };

    private static void LimitRetransmission(Socket socket)
    {
        const int TcpUserTimeout = 18;
        if (OperatingSystem.IsLinux())
            socket.SetRawSocketOption((int)ProtocolType.Tcp, TcpUserTimeout, BitConverter.GetBytes((int)LongestUnacknowledged.TotalMilliseconds));
    }

    // The text is not repeated in the message, since a connection string may hold a password.
    private static EndPoint Parse(string address) =>
        address.All(c => char.IsAsciiLetterOrDigit(c) || ".-_:[]".Contains(c, StringComparison.Ordinal))
        && EndPointCollection.TryParse(address) is (IPEndPoint { Port: > 0 } or DnsEndPoint { Port: > 0 }) and var endPoint
            ? endPoint
            : throw new InputException(
                $"The cluster's Redis must be given as HOST:PORT, such as localhost:6379. Its password goes in {Credentials.RedisPasswordVariable}.");
}
