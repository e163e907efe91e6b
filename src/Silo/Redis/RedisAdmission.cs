using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text;
using PbnStac.Models;
using PbnStac.Silo.Access;

namespace PbnStac.Silo.Redis;

/// <summary>Tries Redis before its client library does, whose errors do not always tell a refusal from silence.</summary>
/// <param name="address">Redis's address as the user wrote it.</param>
/// <param name="credentials">What lets this process in.</param>
internal sealed class RedisAdmission(string address, Credentials credentials)
{
    private const string Authority = Credentials.RedisAuthorityVariable;
    private const int LongestReply = 200;

    private static readonly TimeSpan LongestKnock = TimeSpan.FromSeconds(10);

    private readonly RedisTls? tls = credentials.RedisTls;

    /// <summary>The password that Redis takes; null if it needs none.</summary>
    /// <exception cref="InputException">The password or a certificate is missing or wrong.</exception>
    /// <exception cref="ClusterException">Redis does not answer.</exception>
    public async Task<string?> KnockAsync(EndPoint redis)
    {
        using var limit = new CancellationTokenSource(LongestKnock);
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await socket.ConnectAsync(redis, limit.Token);
            await using Stream stream = tls is null ? new NetworkStream(socket) : new SslStream(new NetworkStream(socket));
            string host = redis is DnsEndPoint named ? named.Host : ((IPEndPoint)redis).Address.ToString();
            if (stream is SslStream secure) await secure.AuthenticateAsClientAsync(tls!.OptionsFor(host), limit.Token);
            return await FindPasswordAsync(stream, limit.Token);
        }
        catch (Exception failure) when (failure is IOException or AuthenticationException)
        {
            throw WhyItHungUp();
        }
        catch (Exception silence) when (silence is SocketException or OperationCanceledException)
        {
            throw Silent();
        }
    }

    public ClusterException Silent() => new($"The cluster cannot be reached: no Redis answers at {address}"
        + (tls is null ? $". If it uses TLS, set {Authority}." : $" in TLS, which {Authority} asks for."));

    /// <summary>Sends a command, and returns the first line of the reply.</summary>
    private static async Task<string> AskAsync(Stream redis, string[] words, CancellationToken cancel)
    {
        string command = $"*{words.Length}\r\n" + string.Concat(words.Select(word => $"${Encoding.UTF8.GetByteCount(word)}\r\n{word}\r\n"));
        await redis.WriteAsync(Encoding.UTF8.GetBytes(command), cancel);
        var reply = new StringBuilder();
        for (byte[] next = [0]; next[0] != '\n' && reply.Length < LongestReply;)
        {
            await redis.ReadExactlyAsync(next, cancel);
            if (next[0] is >= (byte)' ' and <= (byte)'~') reply.Append((char)next[0]);
        }
        return reply.ToString();
    }

    private async Task<string?> FindPasswordAsync(Stream redis, CancellationToken cancel)
    {
        string reply = await AskAsync(redis, ["PING"], cancel);

        // A Redis that needs no password now may have one when it comes back.
        if (reply == "+PONG") return credentials.RedisPasswords.FirstOrDefault();
        if (!reply.StartsWith("-NOAUTH", StringComparison.Ordinal))
            throw reply.StartsWith('-') ? new ClusterException($"The cluster cannot be reached: Redis at {address} says: {reply[1..]}") : Silent();

        foreach (string password in credentials.RedisPasswords)
            if (await AskAsync(redis, ["AUTH", password], cancel) == "+OK") return password;
        throw new InputException($"Redis at {address} refused this process: {Credentials.RedisPasswordVariable} is "
            + $"{(credentials.RedisPasswords is [] ? "not set" : "not its password")}.");
    }

    private Exception WhyItHungUp() => tls?.Faults switch
    {
        null => Silent(),
        SslPolicyErrors.None => new InputException($"Redis at {address} hung up. If it asks for a client certificate, "
            + $"{Credentials.RedisCertificateVariable} and {Credentials.RedisKeyVariable} must name one that it trusts."),
        SslPolicyErrors.RemoteCertificateNameMismatch => new InputException($"Redis at {address} has a TLS certificate that is for another host."),
        _ => new InputException($"Redis at {address} has a TLS certificate that is out of date or not signed by {Authority}."),
    };
}
