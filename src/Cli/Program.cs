using System.CommandLine;
using PbnStac.Cli.Commands;

namespace PbnStac.Cli;

internal static class Program
{
    public static RootCommand Root() => new("Finds which genes to flip, in what order, to turn one cell type of a Boolean network into another.")
    {
        CheckCommand.Create(),
        ConvertCommand.Create(),
        AttractorsCommand.Create(),
        ControlsCommand.Create(),
        ScreenCommand.Create(),
        TrainCommand.Create(),
        EvaluateCommand.Create(),
        PlanCommand.Create(),
        OptimumCommand.Create(),
        ReportCommand.Create(),
        InferCommand.Create(),
        ExampleCommand.Create(),
        CompletionCommand.Create(),
        RunsCommand.Create(),
        StatusCommand.Create(),
        StopCommand.Create(),
        ResumeCommand.Create(),
        FetchCommand.Create(),
        DeleteCommand.Create(),
        SiloCommand.Create(),
    };

    // An argument that starts with @ is a name like any other.
    public static ParseResult Parse(RootCommand root, string[] args) =>
        root.Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });

    public static Task<int> RunAsync(ParseResult parsed, Func<string, string?>? variables = null)
    {
        if (parsed.Errors.Count == 0 || parsed.Action?.ClearsParseErrors == true)
            return parsed.InvokeAsync(new ToolConfiguration(variables ?? Environment.GetEnvironmentVariable));

        string command = parsed.CommandResult.Command is RootCommand ? "" : parsed.CommandResult.Command.Name + " ";
        IEnumerable<string> causes = parsed.Errors.Select(error => error.Message.Replace("\n\t", " ", StringComparison.Ordinal)).Distinct();
        Console.Error.WriteLine($"error: {string.Join(" ", causes.Take(3))} See 'pbnstac {command}--help'.");
        return Task.FromResult(ExitCode.BadInput);
    }

    private static Task<int> Main(string[] args) => RunAsync(Parse(Root(), args));
}
