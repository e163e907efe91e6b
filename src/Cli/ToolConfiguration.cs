using System.CommandLine;

namespace PbnStac.Cli;

/// <summary>What a command is given beside its arguments.</summary>
internal sealed class ToolConfiguration : InvocationConfiguration
{
    public ToolConfiguration(Func<string, string?> variables)
    {
        Variables = variables;
        ProcessTerminationTimeout = null;
        EnableDefaultExceptionHandler = false;
    }

    /// <summary>Its environment variables, by name.</summary>
    public Func<string, string?> Variables { get; }
}
