using System.CommandLine;
using PbnStac.Models;
using PbnStac.Models.Text;
using PbnStac.Reports;

namespace PbnStac.Cli.Options;

/// <summary>The report that a command writes of its own answer.</summary>
internal static class ReportOptions
{
    public static Option<string> File { get; } =
        new("--report") { Description = "Also writes the answer as one web page, with figures, that needs no network.", HelpName = "F.html" };

    /// <summary>Refuses a bad name before any long work.</summary>
    public static void Check(Invocation call)
    {
        if (call.Get(File) is not { } path) return;
        CheckExtension(File, path);
        OutputPath.Check(call, path);
    }

    public static void CheckExtension(Option option, string path)
    {
        if (!Path.GetExtension(path).StartsWith(".htm", StringComparison.OrdinalIgnoreCase))
            throw new InputException($"{option.Name} needs a name that ends in .html, not '{path}'.");
    }

    /// <summary>Writes the report if one was asked for.</summary>
    public static void Write(Invocation call, string modelPath, Func<ReportRequest, Report> make)
    {
        if (call.Get(File) is { } path) AtomicFile.Write(path, make(new ReportRequest(Path.GetFileName(modelPath), call.Arguments)).Html);
    }

    /// <summary>The last line of the command's text.</summary>
    public static string Hint(Invocation call) =>
        call.Get(File) is { } path ? $"Wrote {path}. Open it in a browser." : "For a report with figures, add --report report.html.";
}
