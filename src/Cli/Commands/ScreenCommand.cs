using System.CommandLine;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Control;
using PbnStac.Control.Screens;
using PbnStac.Grains.Interfaces;
using PbnStac.Models;
using PbnStac.Reports;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Commands;

internal static class ScreenCommand
{
    private static readonly ScreenOptions Defaults = new();

    private static readonly Option<string> From = new("--from")
    {
        Description = "Where cells start: any (a random state), an id (A3), a state, a pattern or markers. "
            + "By default the model's initial states, or any.",
        HelpName = "CELL",
    };
    private static readonly Option<string> To =
        new("--to") { Description = "The markers that must hold steadily in the end (Apoptosis=1), or an id.", HelpName = "CELL", Required = true };
    private static readonly Option<int> Cells =
        Common.Count<int>("--cells", "The cells on which each set is tried.", 1, ScreenOptions.MostCells, Defaults.Cells);
    private static readonly Option<string[]> Readout =
        new("--readout") { Description = "Also gives the long-run mean of a gene, or of a sum such as A-B. May be repeated.", HelpName = "G,A-B" };
    private static readonly Option<string> Minimize =
        new("--minimize") { Description = "Ranks the sets, and measures their synergy, by how low this readout is.", HelpName = "READOUT" };
    private static readonly Option<string> Maximize = new("--maximize") { Description = "The same, by how high it is.", HelpName = "READOUT" };
    private static readonly Option<string> Table = new("--table") { Description = "Also writes every set as a row of a table.", HelpName = "F.csv" };

    public static Command Create() => Invocation.Define("screen",
        $"Tries every set of up to {Defaults.Limits.MaxFlips} held genes, unless --max-genes is given, on simulated cells, and ranks the sets.",
        [.. ModelOptions.Reading, ModelOptions.Rates, From, To, Cells, Readout, Minimize, Maximize,
            .. LimitOptions.All.Where(option => option.Name != "--avoid"), Table, ReportOptions.File, ClusterOptions.Cluster,
            .. Common.Computing], Run);

    private static int Run(Invocation call)
    {
        OutputPath.Check(call, call.Get(Table));
        ReportOptions.Check(call);
        LoadedModel model = ModelOptions.LoadWithRates(call, usesInitialStates: !call.Has(From));
        ScreenOptions options = Options(call, model.Network);
        using ScreenResult screen = call.Has(ClusterOptions.Cluster) ? OnCluster(call, model, options) : Measure(call, model, options);
        Invocation.Warn(new ScreenAnswer(screen).Cautions());

        if (call.Get(Table) is { } table) ScreenTable.Write(table, screen);
        ReportOptions.Write(call, call.Get(ModelOptions.Model), request => Report.Of(request, screen));
        if (call.Get(Common.Json)) new ScreenJson(screen).Print();
        else Invocation.Print(ScreenText.Lines(screen).Concat(Hints(call)));
        return ExitCode.Done;
    }

    private static ScreenResult Measure(Invocation call, LoadedModel model, ScreenOptions options) => Activity.RunWithShare("Screening", report =>
        Screen.Run(model, call.Get(From), call.Get(To)!, options with { Progress = report.Invoke }, call.Stop));

    // A method of its own, so that a local screen loads nothing of Orleans.
    private static ScreenResult OnCluster(Invocation call, LoadedModel model, ScreenOptions options)
    {
        ClusterLimits.CheckGenes(Path.GetFileName(call.Get(ModelOptions.Model)), model.Network);
        return ClusterOptions.UseAsync(call, cluster => cluster.SimulatorThreads == 0
            ? throw new CommandException(ExitCode.Failed, "The cluster has no simulator silo. Start one with --role simulator or --role all.")
            : Task.Run(() => Measure(call, model, options with { Workers = setup => cluster.Screen(setup, text => Invocation.Warn([text])) })))
            .GetAwaiter().GetResult();
    }

    private static ScreenOptions Options(Invocation call, BooleanNetwork network) => new()
    {
        Limits = LimitOptions.Read(call, network, Defaults.Limits),
        Cells = call.Get(Cells),
        Readouts = [.. (call.Get(Readout) ?? []).SelectMany(list => network.Names.Split(list).DefaultIfEmpty(list))],
        Minimize = call.Get(Minimize),
        Maximize = call.Get(Maximize),
        TimeLimit = call.Get(Common.Time) is TimeSpan time ? TimeLimits.UntilStop(time) : null,
        Seed = call.Seed,
        Threads = call.Threads,
    };

    private static string[] Hints(Invocation call) =>
        [call.Get(Table) is { } path ? $"Wrote {path}." : "For every set, add --table screen.csv or --json.", ReportOptions.Hint(call)];
}
