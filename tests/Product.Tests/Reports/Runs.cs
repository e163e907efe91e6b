using System.Text.RegularExpressions;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Dynamics;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Product.Tests.Reports;

/// <summary>Run folders to report on, and what the command line says about them.</summary>
internal static partial class Runs
{
    /// <summary>Two switches, and a ring that oscillates while the first is on.</summary>
    public const string Oscillator = """
        targets, factors
        Left, Left & !Right
        Right, Right & !Left
        Tick, Left & !Tock
        Tock, Tick
        Memory, Memory | (Tick & Tock & Right)
        """;

    public static BooleanNetwork Myeloid => ModelFile.Load(Repository.Example("myeloid.bnet")).Network;

    /// <summary>A run saved when the search had ended and no network was trained yet, which takes a fraction of a second.</summary>
    public static RunData Searched(BooleanNetwork network, Limits? limits = null, string? to = null, string? from = null)
    {
        var builder = new ProblemBuilder(network, limits ?? new Limits(), new AttractorOptions { Threads = 1 }, CancellationToken.None);
        Problem problem = to is null
            ? builder.AllPairs()
            : builder.Ask(from is null ? null : Selector.Parse(from, network), Selector.Parse(to, network));
        Planner planner = InProcessSearch.Run(problem, new SearchSettings(), seed: 1, threads: 1, TestContext.Current.CancellationToken);
        var checkpoint = new Checkpoint(0, 0, new TrainerState(0, [], [], [], new ExplorationState()),
            new StoppingState(), [], planner.Strategy(), planner.IsDone, planner.IsExact, []);
        return new(new RunRequest("model.bnet", ["train", "model.bnet"], problem, new TrainingSettings()), checkpoint, Result: null);
    }

    /// <summary>Saves the run, and gives the file that the tool writes for it.</summary>
    public static async Task<string> ReportAsync(RunData run, ScratchFolder folder, params string[] options)
    {
        RunFolder.Save(folder.Root, run);
        return (string)(await Tool.RunAsync(["report", folder.Root, "--json", .. options])).Json["report"]!;
    }

    /// <summary>The lines of a printed plan that give its steps, with single spaces.</summary>
    public static string[] StepsIn(IEnumerable<string> lines) => [.. lines.Select(line => Spaces().Replace(line.Trim(), " "))
        .SkipWhile(line => !line.StartsWith("Step 1", StringComparison.Ordinal))
        .TakeWhile(line => !Verdict().IsMatch(line))];

    [GeneratedRegex("^(Chance of success|Guaranteed|Share of cells)")]
    private static partial Regex Verdict();

    [GeneratedRegex(" +")]
    private static partial Regex Spaces();
}
