namespace PbnStac.Cli;

internal static class ExitCode
{
    public const int Done = 0, Failed = 1, BadInput = 2, NoStrategy = 3;
}

/// <summary>Ends a command with a message for the user and an exit code other than that for bad input.</summary>
internal sealed class CommandException(int exitCode, string message) : Exception(message)
{
    public int Code => exitCode;
}
