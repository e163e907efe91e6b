using System.CommandLine;
using System.Text;
using PbnStac.Cli;

namespace PbnStac.Product.Tests;

/// <summary>Runs the tool's commands inside the test's process, where its code is compiled once instead of at every start.</summary>
internal static class InProcess
{
    private static readonly AsyncLocal<TextWriter?> Out = new(), Error = new();
    private static readonly Lock Parser = new();

    static InProcess()
    {
        Console.SetOut(new RoutedWriter(Out, Console.Out));
        Console.SetError(new RoutedWriter(Error, Console.Error));
    }

    /// <summary>Built once, since commands share their options, which are not thread-safe.</summary>
    public static RootCommand Root { get; } = Program.Root();

    /// <summary>False where a command would behave otherwise than in a process of its own: on a terminal, or when debugging.</summary>
    public static bool IsPossible => Console.IsErrorRedirected && Environment.GetEnvironmentVariable("PBNSTAC_DEBUG") is null;

    public static ParseResult Parse(string[] arguments)
    {
        lock (Parser) return Program.Parse(Root, arguments);
    }

    public static async Task<Ran> RunAsync(string[] arguments, Func<string, string?>? variables = null)
    {
        using StringWriter output = new(), error = new();
        Out.Value = output;
        Error.Value = error;
        ParseResult parsed = Parse(arguments);
        int code = await Task.Factory
            .StartNew(() => Program.RunAsync(parsed, variables), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .Unwrap();
        return new Ran(code, output.ToString(), error.ToString());
    }

    /// <summary>Sends what a command writes to that command's own writer.</summary>
    private sealed class RoutedWriter(AsyncLocal<TextWriter?> own, TextWriter otherwise) : TextWriter
    {
        public override Encoding Encoding => otherwise.Encoding;

        public override void Write(char value) => (own.Value ?? otherwise).Write(value);

        public override void Write(string? value) => (own.Value ?? otherwise).Write(value);

        public override void Flush() => (own.Value ?? otherwise).Flush();
    }
}
