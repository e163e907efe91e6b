using System.Security.Cryptography;

namespace PbnStac.Silo.Access;

/// <summary>
/// Opens every connection: each side proves that it knows the token, without sending it, by an HMAC of both sides' fresh random numbers.
/// </summary>
/// <remarks>The caller proves first, so a stranger who calls a silo is given nothing to test guesses against.</remarks>
internal sealed class TokenHandshake(string token)
{
    private const int Size = 32, Iterations = 100_000;
    private const byte Caller = 1, Callee = 2;

    private readonly byte[] key = Rfc2898DeriveBytes.Pbkdf2(token, Greeting, Iterations, HashAlgorithmName.SHA256, Size);

    private static ReadOnlySpan<byte> Greeting => "pbnstac-cluster/1"u8;

    /// <summary>Whether the other side has the same token.</summary>
    /// <param name="input">What the other side sends.</param>
    /// <param name="output">What it receives.</param>
    /// <param name="staysOn">False when this is all that the connection is for.</param>
    /// <param name="cancel">Ends the wait.</param>
    /// <exception cref="IOException">The other side hung up.</exception>
    public async Task<bool> CallAsync(Stream input, Stream output, bool staysOn, CancellationToken cancel)
    {
        byte[] opening = [.. Greeting, .. RandomNumberGenerator.GetBytes(Size), (byte)(staysOn ? 1 : 0)];
        await output.WriteAsync(opening, cancel);
        byte[] challenge = await ReadAsync(input, Size, cancel);
        await output.WriteAsync(Proof(Caller, opening, challenge), cancel);
        return CryptographicOperations.FixedTimeEquals(await ReadAsync(input, Size, cancel), Proof(Callee, opening, challenge));
    }

    /// <exception cref="IOException">The caller hung up, or speaks another protocol.</exception>
    public async Task<(bool IsAdmitted, bool StaysOn)> AnswerAsync(Stream input, Stream output, CancellationToken cancel)
    {
        byte[] opening = await ReadAsync(input, Greeting.Length + Size + 1, cancel), challenge = RandomNumberGenerator.GetBytes(Size);
        if (!opening.AsSpan().StartsWith(Greeting))
            throw new IOException("it uses TLS, which this silo does not, or is no part of a PbnStac cluster");
        await output.WriteAsync(challenge, cancel);
        bool isAdmitted = CryptographicOperations.FixedTimeEquals(await ReadAsync(input, Size, cancel), Proof(Caller, opening, challenge));
        await output.WriteAsync(isAdmitted ? Proof(Callee, opening, challenge) : new byte[Size], cancel);
        return (isAdmitted, opening[^1] == 1);
    }

    private static async Task<byte[]> ReadAsync(Stream input, int count, CancellationToken cancel)
    {
        var bytes = new byte[count];
        await input.ReadExactlyAsync(bytes, cancel);
        return bytes;
    }

    private byte[] Proof(byte side, byte[] opening, byte[] challenge) => HMACSHA256.HashData(key, (byte[])[side, .. opening, .. challenge]);
}
