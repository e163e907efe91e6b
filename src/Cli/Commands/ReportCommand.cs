using System.CommandLine;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Control;
using PbnStac.Models;
using PbnStac.Models.Text;
using PbnStac.Reports;
using PbnStac.Reports.Data;
using PbnStac.Storage;

namespace PbnStac.Cli.Commands;

internal static class ReportCommand
{
    private static readonly Argument<string> Folder = new("RUN") { Description = "A run folder." };
    private static readonly Option<string> Out =
        new("--out") { Description = $"The file to write; by default RUN/{RunFolder.ReportName}.", HelpName = "F.html" };
    private static readonly Option<int> Runs = Common.Count<int>(
        "--runs", "The fresh runs behind each chance of success; by default up to 10,000, and fewer where pairs are many.", 1, 1_000_000);
    private static readonly Option<string[]> Beside =
        new("--beside") { Description = "Another run on the same model, whose training curves are drawn too. May be repeated.", HelpName = "RUN" };

    public static Command Create() => Invocation.Define(
        "report", "Writes a run's protocols and figures as one web page that needs no network.",
        [Folder, Out, Runs, Beside, .. Common.Computing], Run);

    private static int Run(Invocation call)
    {
        string folder = call.Get(Folder), path = call.Get(Out) ?? Path.Combine(folder, RunFolder.ReportName);
        if (File.Exists(folder))
            throw new InputException($"{folder} is a file, and report needs a run folder. Make one from a model with pbnstac train.");
        ReportOptions.CheckExtension(Out, path);
        RunData run = RunFolder.Load(folder);
        ComparedRun[] beside = Array.ConvertAll(call.Get(Beside) ?? [], other => ComparedRun.Of(RunFolder.Load(other), other, run));
        var options = new PlanOptions { Runs = call.Has(Runs) ? call.Get(Runs) : null, Seed = call.Seed, Threads = call.Threads };
        Report report = Activity.Run("Checking every protocol", () => Report.Of(run, folder, beside, options, call.Stop));
        AtomicFile.Write(path, report.Html);
        if (run.Result is not { IsFinished: true }) Invocation.Warn(["The run is unfinished; the report shows its best so far."]);
        call.Print(() => new() { ["report"] = path, ["answer"] = report.Answer }, () => [report.Answer, $"Wrote {path}. Open it in a browser."]);
        return ExitCode.Done;
    }
}
