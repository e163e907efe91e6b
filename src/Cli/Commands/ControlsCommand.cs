using System.CommandLine;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Control;
using PbnStac.Control.Holds;
using PbnStac.Control.Problems;
using PbnStac.Models;
using PbnStac.Reports;

namespace PbnStac.Cli.Commands;

internal static class ControlsCommand
{
    private static readonly Option<string> From = new("--from")
    {
        Description = "The sources: any (every state), an id (A3), a state, a pattern or markers. By default the model's initial states, or any.",
        HelpName = "CELL",
    };
    private static readonly Option<string> To =
        new("--to") { Description = "The markers that must hold steadily in the end (GATA1=1,PU1=0), or an id.", HelpName = "CELL", Required = true };
    private static readonly Option<bool> Smallest = new("--smallest") { Description = "Stop at the first size that has any set." };

    public static Command Create() => Invocation.Define("controls",
        $"Lists the minimal sets of held genes that are guaranteed to reach a target, in up to {ControlOptions.DefaultTimeLimit.TotalSeconds} s "
            + "unless --time is given.",
        [.. ModelOptions.Reading, From, To, Smallest, ReportOptions.File, .. LimitOptions.All.Where(option => option.Name != "--avoid"),
            .. Common.Computing], Run);

    private static int Run(Invocation call)
    {
        ReportOptions.Check(call);
        LoadedModel model = ModelOptions.Load(call);
        BooleanNetwork network = model.Network;
        Selector from = call.Get(From) is { } source ? Selector.Parse(source, network) : Selector.InitialOrAny(model);
        Selector to = Selector.Parse(call.Get(To)!, network);
        Limits limits = LimitOptions.Read(call, network, new Limits { Perturbation = PerturbationKind.Permanent });
        ControlList list = Activity.Run("Looking for sets", progress => Controls.Find(network, from, to, Options(call, limits, progress), call.Stop));
        string[] warnings = list.IsCutShort ? [ControlsText.WhyCutShort(list, hasOwnTime: call.Has(Common.Time) || call.IsInterrupted)] : [];
        Invocation.Warn(warnings);
        ReportOptions.Write(call, call.Get(ModelOptions.Model),
            request => Report.Of(request, list, limits, from.Text + ControlsText.SourceCount(list.Question), warnings));
        call.Print(() => ControlsJson.Of(list), () => ControlsText.Lines(list, from.Text, limits).Append(ReportOptions.Hint(call)));
        return list.Sets.IsEmpty ? ExitCode.NoStrategy : ExitCode.Done;
    }

    private static ControlOptions Options(Invocation call, Limits limits, Action<string> progress) => new()
    {
        Limits = limits,
        SmallestOnly = call.Get(Smallest),
        TimeLimit = call.Get(Common.Time) is TimeSpan time ? TimeLimits.UntilStop(time) : ControlOptions.DefaultTimeLimit,
        Seed = call.Seed,
        Threads = call.Threads,
        Progress = progress,
    };
}
