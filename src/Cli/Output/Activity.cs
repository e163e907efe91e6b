using System.Diagnostics;
using Spectre.Console;

namespace PbnStac.Cli.Output;

/// <summary>Shows on standard error that work is going on: a progress bar on a terminal, a plain line now and then elsewhere.</summary>
internal static class Activity
{
    private static readonly TimeSpan BetweenLines = TimeSpan.FromSeconds(5);

    /// <summary>Says what is being done and, where that is known, what share is done.</summary>
    public delegate void Report(string text, double? share);

    public static T Run<T>(string text, Func<T> work) => Run(text, _ => work());

    /// <summary>Runs work that may say what it is doing. Short work prints nothing where there is no terminal.</summary>
    public static T Run<T>(string text, Func<Action<string>, T> work) => RunWithShare(text, report => work(now => report(now, null)));

    /// <summary>The same for work that knows what share of it is done.</summary>
    public static T RunWithShare<T>(string text, Func<Report, T> work)
    {
        if (!Console.IsErrorRedirected) return WithBarAsync(text, report => Task.FromResult(work(report))).GetAwaiter().GetResult();
        var clock = Stopwatch.StartNew();
        using var timer = new Timer(_ => Invocation.Note($"{text} ({clock.Elapsed.TotalSeconds:0} s)"), null, BetweenLines, BetweenLines);
        return work((now, _) => text = now);
    }

    public static Task<T> RunAsync<T>(string text, Func<Report, Task<T>> work)
    {
        if (!Console.IsErrorRedirected) return WithBarAsync(text, work);
        var sinceLine = Stopwatch.StartNew();
        Invocation.Note(text);
        return work((now, _) =>
        {
            if (sinceLine.Elapsed < BetweenLines) return;
            sinceLine.Restart();
            Invocation.Note(now);
        });
    }

    private static Task<T> WithBarAsync<T>(string text, Func<Report, Task<T>> work) =>
        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) })
        .Progress().AutoClear(true)
        .Columns(new ProgressBarColumn { Width = 16 }, new ElapsedTimeColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
        .StartAsync(context =>
        {
            ProgressTask bar = context.AddTask(Markup.Escape(text), maxValue: 1).IsIndeterminate();
            return work((now, share) =>
                (bar.Description, bar.IsIndeterminate, bar.Value) = (Markup.Escape(Text.Printable(now)), share is null, Math.Min(0.999, share ?? 0)));
        });
}
