using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace PbnStac.Silo.Access;

/// <summary>Puts the <see cref="TokenHandshake"/> before Orleans on a connection, so that no message is read from anyone without the token.</summary>
internal static partial class TokenGate
{
    private static readonly TimeSpan LongestHandshake = TimeSpan.FromSeconds(10);

    public static void Inbound(IConnectionBuilder connections, TokenHandshake handshake)
    {
        ILogger logger = connections.ApplicationServices.GetRequiredService<ILogger<TokenHandshake>>();
        connections.Use(next => async connection =>
        {
            if (await AdmitsAsync(connection, handshake, logger)) await next(connection);
        });
    }

    public static void Outbound(IConnectionBuilder connections, TokenHandshake handshake) => connections.Use(next => async connection =>
    {
        using (var limit = new CancellationTokenSource(LongestHandshake))
        {
            if (!await handshake.CallAsync(connection.Transport.Input.AsStream(leaveOpen: true),
                connection.Transport.Output.AsStream(leaveOpen: true), staysOn: true, limit.Token))
                throw new ConnectionAbortedException($"The silo at {connection.RemoteEndPoint} has another {Credentials.TokenVariable}.");
        }
        await next(connection);
    });

    private static async Task<bool> AdmitsAsync(ConnectionContext connection, TokenHandshake handshake, ILogger logger)
    {
        using var limit = new CancellationTokenSource(LongestHandshake);
        string? caller = connection.RemoteEndPoint?.ToString();
        try
        {
            Stream input = connection.Transport.Input.AsStream(leaveOpen: true);
            var (isAdmitted, staysOn) = await handshake.AnswerAsync(input, connection.Transport.Output.AsStream(leaveOpen: true), limit.Token);
            if (isAdmitted && staysOn) return true;
            if (!isAdmitted) LogRefused(logger, caller, $"its {Credentials.TokenVariable} is missing or wrong");

            // Closing first could discard the answer before it is sent, so the caller is left to hang up.
            await ((Task)input.ReadAsync(new byte[1], limit.Token).AsTask()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        catch (Exception failure) when (failure is IOException or OperationCanceledException)
        {
            LogRefused(logger, caller, failure.Message);
        }
        return false;
    }

    [LoggerMessage(Level = LogLevel.Warning, Message = "Refused a connection from {Caller}: {Cause}")]
    private static partial void LogRefused(ILogger logger, string? caller, string cause);
}
