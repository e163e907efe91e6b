using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;

namespace PbnStac.Product.Tests.Cluster;

/// <summary>A process that runs beside a test, and ends with it.</summary>
internal sealed class Server : IDisposable
{
    private static readonly TimeSpan Hung = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly ConcurrentQueue<string> output = [], log = [];

    public Server(ProcessStartInfo start)
    {
        process = Tool.Start(start);
        process.OutputDataReceived += (_, line) => output.Enqueue(line.Data ?? "");
        process.ErrorDataReceived += (_, line) => log.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public static HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public string Out => string.Join('\n', output);

    public string Log => string.Join('\n', log);

    /// <summary>Waits for something that must come true, and fails only if it hangs.</summary>
    public static async Task UntilAsync(Func<Task<bool>> holds, Func<string> what)
    {
        for (var clock = Stopwatch.StartNew(); !await holds(); await Task.Delay(100, TestContext.Current.CancellationToken))
            if (clock.Elapsed > Hung) Assert.Fail($"Waited in vain for {what()}");
    }

    /// <summary>Waits for a text in what the process writes.</summary>
    public Task SaysAsync(string text) => UntilAsync(
        () =>
        {
            bool hasExited = process.HasExited;
            if (hasExited) process.WaitForExit();
            bool hasSaid = (Out + Log).Contains(text, StringComparison.Ordinal);
            Assert.True(hasSaid || !hasExited, $"The process ended without saying '{text}': {Out}{Log}");
            return Task.FromResult(hasSaid);
        },
        () => $"'{text}' in: {Out}{Log}");

    /// <summary>As by kill -9.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public async Task<Ran> TerminateAsync()
    {
        await Tool.RunAsync(new ProcessStartInfo("sh", ["-c", "kill -TERM $0", process.Id.ToString(CultureInfo.InvariantCulture)]));
        return await EndAsync();
    }

    public async Task<Ran> EndAsync()
    {
        await process.WaitForExitAsync(TestContext.Current.CancellationToken).WaitAsync(Hung);
        return new Ran(process.ExitCode, Out, Log);
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
