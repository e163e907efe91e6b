using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Control;
using PbnStac.Learner.Networks;
using PbnStac.Models;

namespace PbnStac.Cli;

/// <summary>One running command: its arguments, its clock, its output, and the signal to stop.</summary>
internal sealed class Invocation : IDisposable
{
    // For a program that runs the tool: unlike a signal, this works on Windows, and also when that program is killed.
    private const string StopWithInputVariable = "PBNSTAC_STOP_WITH_INPUT";

    private readonly ParseResult parsed;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly CancellationTokenSource stop = new();
    private readonly PosixSignalRegistration[] signals;

    private Invocation(ParseResult parsed)
    {
        this.parsed = parsed;
        signals = [PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal), PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal)];
        if (Get(Common.Time) is TimeSpan limit) stop.CancelAfter(TimeLimits.UntilStop(limit));
        if (Environment.GetEnvironmentVariable(StopWithInputVariable) is "1") new Thread(StopWhenInputEnds) { IsBackground = true }.Start();
    }

    /// <summary>Signalled by Ctrl-C, by SIGTERM, and shortly before --time runs out.</summary>
    public CancellationToken Stop => stop.Token;

    /// <summary>Whether <see cref="Stop"/> came from a signal rather than from --time.</summary>
    public bool IsInterrupted { get; private set; }

    /// <summary>Whether standard error is a log of JSON lines, where a note on a signal does not belong.</summary>
    public bool LogsAsJson { get; set; }

    public TimeSpan Elapsed => clock.Elapsed;

    public ulong Seed => Has(Common.Seed) ? Get(Common.Seed) : Common.DefaultSeed;

    public int Threads => Has(Common.Threads) ? Get(Common.Threads) : Environment.ProcessorCount;

    public string[] Arguments => [.. parsed.Tokens.Select(token => token.Value)];

    /// <summary>A command whose failures reach the user as one message and the right exit code.</summary>
    public static Command Define(string name, string description, IEnumerable<Symbol> symbols, Func<Invocation, Task<int>> run)
    {
        var command = new Command(name, description);
        foreach (Symbol symbol in symbols.Append(Common.Json))
        {
            if (symbol is Option option) command.Add(option);
            else command.Add((Argument)symbol);
        }
        command.SetAction((parsed, _) => RunAsync(parsed, run));
        return command;
    }

    public static Command Define(string name, string description, IEnumerable<Symbol> symbols, Func<Invocation, int> run) =>
        Define(name, description, symbols, call => Task.FromResult(run(call)));

    public static void Note(string text) => Console.Error.WriteLine(Text.Printable(text));

    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings) Note($"warning: {warning}");
    }

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => parsed.GetValue(argument)!;

    /// <summary>An environment variable; null if it is not set.</summary>
    public string? Variable(string name) => ((ToolConfiguration)parsed.InvocationConfiguration).Variables(name);

    /// <summary>Whether the user gave the option.</summary>
    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Writes the result to standard output, as JSON or for a person.</summary>
    public void Print(Func<JsonObject> json, Func<IEnumerable<string>> lines)
    {
        if (Get(Common.Json)) Json.Print(json());
        else Print(lines());
    }

    public static void Print(IEnumerable<string> lines) =>
        Console.Out.WriteLine(string.Join(Environment.NewLine, lines.Select(line => Text.Printable(line).TrimEnd())));

    public void Dispose()
    {
        foreach (PosixSignalRegistration signal in signals) signal.Dispose();
        stop.Dispose();
    }

    private static async Task<int> RunAsync(ParseResult parsed, Func<Invocation, Task<int>> run)
    {
        using var call = new Invocation(parsed);
        try
        {
            return await run(call);
        }
        catch (Exception failure) when (Environment.GetEnvironmentVariable("PBNSTAC_DEBUG") is null)
        {
            var (code, message) = failure switch
            {
                InputException => (ExitCode.BadInput, failure.Message),
                CommandException ended => (ended.Code, ended.Message),
                LibtorchException => (ExitCode.Failed, failure.Message),
                _ when failure.GetBaseException() is DllNotFoundException missing =>
                    (ExitCode.Failed, $"A native library does not load. {NativeFailure.CauseOf(missing)}"),
                OperationCanceledException when call.Stop.IsCancellationRequested => (ExitCode.Failed, "Stopped before there was any result."),
                _ => (ExitCode.Failed, $"{failure.GetBaseException().Message} (set PBNSTAC_DEBUG=1 to see where this happened)"),
            };
            Note(code == ExitCode.NoStrategy ? message : $"error: {message}");
            return code;
        }
    }

    private void StopWhenInputEnds()
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        IsInterrupted = true;
        try
        {
            stop.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // The command has just ended by itself.
        }
    }

    // The first signal asks for the best so far; a second ends the process at once.
    private void OnSignal(PosixSignalContext signal)
    {
        if (IsInterrupted) return;
        (IsInterrupted, signal.Cancel) = (true, true);
        if (!LogsAsJson) Note("Stopping with the best so far. Press Ctrl-C again to quit at once.");
        stop.Cancel();
    }
}
