using System.CommandLine;
using System.Text.Json.Nodes;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Control.Protocols;
using PbnStac.Dynamics;
using PbnStac.Models;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Commands;

internal static class AttractorsCommand
{
    private const int MostRows = 200, MostGenesShown = 24;

    // Oscillations' states are listed until the output has this many characters of them.
    private const long MostStateText = 50_000_000;
    private const int MostStatesEach = 4096;

    private static readonly TimeSpan DefaultTime = TimeSpan.FromSeconds(50);

    private static readonly Option<long> Starts = Common.Count<long>("--starts", "The random starts that measure the basins.", 0, 1L << 40, 10_000);
    private static readonly Option<string[]> Show =
        new("--show") { Description = "The genes that the table shows; by default, those that tell the attractors apart.", HelpName = "G,H" };
    private static readonly Option<string[]> By =
        new("--by") { Description = "Gives one row for each phenotype: the attractors that agree in these genes.", HelpName = "G,H" };

    public static Command Create() => Invocation.Define("attractors",
        $"Lists a model's cell types, in up to {DefaultTime.TotalSeconds} s unless --time or --starts is given.",
        [.. ModelOptions.Reading, ModelOptions.Rates, Starts, Show, By, ModelOptions.MaxAttractors, .. Common.Computing], Run);

    private static int Run(Invocation call)
    {
        BooleanNetwork network = ModelOptions.LoadWithRates(call).Network;
        Component[] by = [.. network.Names.FindAll(call.Get(By))];
        if (call.Has(By) && by.Length == 0) throw new InputException("--by needs at least one gene.");
        if (call.Has(By) && call.Has(Show)) throw new InputException("--by and --show both choose the table's genes. Give one of them.");
        int[] chosen = [.. Common.Genes(call.Get(Show), network).Select(gene => gene.Index).Distinct()];
        AttractorOptions options = ModelOptions.Listing(call) with { Starts = call.Get(Starts) };
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(call.Stop);
        if (!call.Has(Common.Time) && !call.Has(Starts)) stop.CancelAfter(DefaultTime);
        AttractorList list =
            Activity.Run("Finding attractors", report => AttractorFinder.Find(network, options with { Progress = report }, stop.Token));
        if (list.IsCutShort)
        {
            Invocation.Warn([list.Attractors.Length == options.MaxAttractors
                ? $"The list is incomplete: there are more than {options.MaxAttractors:N0} attractors. "
                    + "Choose a condition with --inputs off or --set GENE=0, or raise --max-attractors."
                : call.Stop.IsCancellationRequested ? "The list is incomplete: time ran out."
                : $"The list is incomplete: the default {DefaultTime.TotalSeconds} s ran out. Give more with --time."]);
        }
        Phenotypes? phenotypes = call.Has(By) ? new(list, by) : null;
        call.Print(() => JsonOf(network, list, phenotypes), () => phenotypes?.Lines().Prepend(Headline(list)) ?? Lines(network, list, chosen));
        return ExitCode.Done;
    }

    private static JsonObject JsonOf(BooleanNetwork network, AttractorList list, Phenotypes? phenotypes)
    {
        long room = MostStateText;
        var result = new JsonObject
        {
            ["genes"] = Json.Genes(network),
            ["fixed_points_complete"] = list.HasAllFixedPoints,
            ["complete"] = list.IsComplete,
            ["cut_short"] = list.IsCutShort,
            ["starts"] = list.Starts,
            ["attractors"] = Json.List(list.Attractors.Select(entry =>
            {
                Attractor attractor = entry.Attractor;
                bool listsStates = attractor.IsFixedPoint
                    || (attractor.Size is int size and <= MostStatesEach && (room -= (long)size * network.Size) >= 0);
                return new JsonObject
                {
                    ["id"] = entry.Id,
                    ["pattern"] = network.Format(attractor.Pattern),
                    ["proved"] = attractor.IsProved,
                    ["may_be_transient"] = attractor.MayBeTransient,
                    ["size"] = attractor.StateCount is { } count ? JsonNode.Parse($"{count}") : null,
                    ["states"] = Json.List(listsStates ? attractor.States.Select(network.Format) : []),
                    ["pseudo_states"] = Json.List(listsStates ? attractor.PseudoAttractor.Select(network.Format) : []),
                    ["basin"] = entry.Basin,
                };
            })),
        };
        if (phenotypes is not null) result["phenotypes"] = phenotypes.ToJson();
        return result;
    }

    private static IEnumerable<string> Lines(BooleanNetwork network, AttractorList list, int[] chosen)
    {
        yield return Headline(list);
        if (list.Attractors.IsEmpty) yield break;

        HashSet<ListedAttractor> largest = [.. list.Attractors.OrderByDescending(entry => entry.Basin).Take(MostRows)];
        ListedAttractor[] shown = [.. list.Attractors.Where(largest.Contains)];
        GeneColumn column = ChooseGenes(network, [.. shown.Select(entry => entry.Attractor.Pattern)], chosen);
        foreach (string note in column.Notes) yield return note;
        yield return "";

        string Basin(ListedAttractor entry) => list.Starts > 0 ? Words.Percent(entry.Basin) : "-";
        IEnumerable<string[]> rows =
            shown.Select(entry => new[] { entry.Id, Kind(entry.Attractor), Basin(entry), Active(network, entry.Attractor.Pattern, column.Genes) });
        foreach (string line in Text.Table(rows.Prepend(["id", "kind", "basin", column.Heading]))) yield return line;
        if (shown.Length < list.Attractors.Length) yield return $"These are the {shown.Length} with the largest basins; --json has them all.";
        if (list.Starts > 0) yield return $"Basins are estimated from {Words.Count(list.Starts, "random start")}.";
        if (list is { Starts: > 0, IsCutShort: false } && 1 - list.Attractors.Sum(entry => entry.Basin) is > 1e-9 and double moving)
            yield return $"{Words.Percent(moving)} of those had not come to rest when their simulation ended, so the basins are larger than shown.";
    }

    private static string Headline(AttractorList list)
    {
        int fixedPoints = list.Attractors.Count(entry => entry.Attractor.IsFixedPoint);
        string certainty = list switch
        {
            { IsComplete: true } => "There are proved to be no others.",
            { IsCutShort: true } => "The list is incomplete.",
            { HasAllFixedPoints: true } => "The fixed points are proved complete; a rare oscillation may be missing.",
            _ => "The solver could not prove the fixed points complete.",
        };
        return $"{Words.Count(list.Attractors.Length, "attractor")}: {Words.Count(fixedPoints, "fixed point")} "
            + $"and {Words.Count(list.Attractors.Length - fixedPoints, "oscillation")}. {certainty}";
    }

    private static GeneColumn ChooseGenes(BooleanNetwork network, Pattern[] patterns, int[] chosen)
    {
        const string SomeGenes = "of those genes, on";
        if (chosen.Length > 0) return new(chosen, SomeGenes, [$"Genes shown: {Text.Names(network, chosen, int.MaxValue)}"]);
        if (patterns.Length == 1) return new([.. Enumerable.Range(0, network.Size)], "genes on", []);

        int[] differing = [.. Enumerable.Range(0, network.Size).Where(g => patterns.Any(pattern => pattern[g] != patterns[0][g]))];
        int[] genes = differing.Length > MostGenesShown ? DistinguishingGenes.For(patterns, (_, _) => true) : differing;
        genes = [.. network.WithAllLevels(genes)];
        List<string> notes = [$"Genes that tell them apart: {Text.Names(network, genes, int.MaxValue)}"];
        if (differing.Except(genes).ToArray() is [_, ..] others)
            notes.Add($"These differ too, and --show G,H puts them in the table: {Text.Names(network, others, 2 * MostGenesShown)}");
        return new(genes, SomeGenes, notes);
    }

    private static string Kind(Attractor attractor) => attractor switch
    {
        { IsFixedPoint: true } => "fixed point",
        { Size: int size } => $"oscillation of {size:N0} states",
        { StateCount: { } count } => $"oscillation of {count:0.0e0} states",
        { MayBeTransient: true } => "oscillation (estimated; may be transient)",
        _ => "oscillation (estimated)",
    };

    private static string Active(BooleanNetwork network, Pattern pattern, int[] genes)
    {
        var levels = network.ComponentsOf(genes).Select(gene => (Gene: gene, Range: gene.RangeIn(pattern))).Where(one => one.Range.High > 0);
        string Listed(bool steady) =>
            Text.List(levels.Where(one => one.Range.Low == one.Range.High == steady).Select(one => WithLevels(one.Gene, one.Range)), MostGenesShown);
        string on = Listed(steady: true), varying = Listed(steady: false);
        return (on.Length > 0 ? on : "none") + (varying.Length > 0 ? $"; oscillating: {varying}" : "");
    }

    private static string WithLevels(Component gene, (int Low, int High) range) =>
        gene.MaxLevel == 1 ? gene.Name : range.Low == range.High ? $"{gene.Name}={range.Low}" : $"{gene.Name} ({range.Low} to {range.High})";

    /// <summary>The genes that the table's last column shows, with the lines that introduce them.</summary>
    private sealed record GeneColumn(int[] Genes, string Heading, List<string> Notes);
}
