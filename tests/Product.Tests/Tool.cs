using System.Diagnostics;
using System.Text.Json.Nodes;

namespace PbnStac.Product.Tests;

/// <summary>What a finished process left.</summary>
internal sealed record Ran(int Code, string Out, string Error)
{
    /// <summary>The JSON result of a command that must have succeeded.</summary>
    public JsonNode Json
    {
        get
        {
            Assert.True(Code == 0, $"Exit code {Code}: {Error}");
            return JsonNode.Parse(Out)!;
        }
    }
}

/// <summary>Runs the built tool, and other programs.</summary>
internal static class Tool
{
    private static readonly TimeSpan Hung = TimeSpan.FromMinutes(6);

    // The tests' processes are many and short, and spend most of their time being compiled. This has .NET optimise less of them.
    private static readonly (string Name, string Value)[] QuickStart =
        [("DOTNET_TC_QuickJitForLoops", "1"), ("DOTNET_TC_CallCountThreshold", "0x1000"), ("DOTNET_TieredPGO", "0")];

    public static string Path { get; } = System.IO.Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "pbnstac.exe" : "pbnstac");

    /// <summary>Runs a command that needs no folder, variables or signals of its own, and so no process.</summary>
    public static Task<Ran> RunAsync(params string[] arguments) =>
        InProcess.IsPossible ? InProcess.RunAsync(arguments).WaitAsync(Hung) : RunAsProcessAsync(arguments);

    /// <summary>The same for a command that has variables of its own, and whose paths are all absolute.</summary>
    public static Task<Ran> RunInProcessAsync(ProcessStartInfo start) => InProcess.IsPossible
        ? InProcess.RunAsync([.. start.ArgumentList], name => start.Environment.TryGetValue(name, out string? value) ? value : null).WaitAsync(Hung)
        : RunAsync(start);

    public static Task<Ran> RunAsProcessAsync(params string[] arguments) => RunAsync(new ProcessStartInfo(Path, arguments));

    public static Task<Ran> RunAsync(ProcessStartInfo start) => FinishAsync(Start(start));

    public static Process Start(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.Environment.Remove("PBNSTAC_DEBUG");
        foreach (var (name, value) in QuickStart) start.Environment[name] = value;
        return Process.Start(start)!;
    }

    /// <summary>Waits for a process from <see cref="Start"/>, and kills it if it hangs.</summary>
    public static async Task<Ran> FinishAsync(Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
            try
            {
                await process.WaitForExitAsync(TestContext.Current.CancellationToken).WaitAsync(Hung);
            }
            finally
            {
                process.Kill(entireProcessTree: true);
            }
            return new Ran(process.ExitCode, await output, await error);
        }
    }
}
