using PbnStac.Control;
using PbnStac.Control.Holds;
using PbnStac.Models;
using PbnStac.Models.Naming;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Output;

/// <summary>Sets of held genes for people.</summary>
internal static class ControlsText
{
    private const int MostRows = 100;

    public static IEnumerable<string> Lines(ControlList list, string source, Limits limits)
    {
        HoldQuestion question = list.Question;
        BooleanNetwork network = question.Network.Source;
        yield return $"From: {source}{SourceCount(question)}";
        yield return $"To: {Words.Values(network, question.Target, most: 12)}";
        yield return question.Kind switch
        {
            PerturbationKind.Permanent => "Genes are held for good.",
            PerturbationKind.Temporary => "Genes are held until the cell has settled, and then released.",
            _ => "Genes are set once, and not held.",
        };
        yield return "";
        foreach (string line in list.Sets.IsEmpty ? WithoutSets(list) : WithSets(list, showsCosts: !limits.Costs.IsEmpty)) yield return line;
    }

    public static string WhyCutShort(ControlList list, bool hasOwnTime)
    {
        if (list.Sets.Length == ControlOptions.DefaultMaxSets)
            return $"The list is incomplete: there are more than {list.Sets.Length:N0} sets. Use --smallest, or lower --max-genes.";
        return hasOwnTime
            ? "The list is incomplete: time ran out."
            : $"The list is incomplete: the default {ControlOptions.DefaultTimeLimit.TotalSeconds} s ran out. Give more with --time.";
    }

    public static string SourceCount(HoldQuestion question) => question switch
    {
        { HasExactSources: true, Sources.Count: 1 } => "",
        { HasExactSources: true } => $" ({Words.Count(question.Sources.Count, "attractor")})",
        { Sources: [{ Attractor: null, States.IsState: false }] } => " (every such state, since the attractors could not all be listed)",
        _ => $" ({Words.Count(question.Sources.Count, "attractor")} found; a rare oscillation may be missing)",
    };

    private static IEnumerable<string> WithSets(ControlList list, bool showsCosts)
    {
        if (list.Sets is [{ Holds: [] } untreated])
        {
            yield return untreated.IsGuaranteed
                ? "No gene needs to be held: every cell is proved to reach the target by itself."
                : $"No gene seems to need holding: each of {untreated.Success.Runs:N0} simulated cells reached the target, but that is not proved.";
            yield break;
        }

        int estimated = list.Sets.Count(set => !set.IsGuaranteed);
        yield return $"{Words.Count(list.Sets.Length, "minimal set")}, "
            + (estimated == 0 ? "proved to work whatever the order of updates. " : $"of which {list.Sets.Length - estimated:N0} are proved to work. ")
            + (list.IsComplete ? $"There are proved to be no others of up to {Words.Count(list.GenesSearched, "gene")}." : "There may be others.");

        List<SetFamily> families = SetFamily.Of(list.Sets);
        string[] Row(string genes, string cost, string holds) => showsCosts ? [genes, cost, holds] : [genes, holds];
        IEnumerable<string[]> rows =
            families.Take(MostRows).Select(family => Row($"{family.First.Holds.Length}", $"{family.First.Cost:G6}", InWords(family)));
        foreach (string line in Text.Table(rows.Prepend(Row("genes", "cost", "hold")))) yield return line;
        if (families.Count > MostRows) yield return $"These are the first {MostRows} of {families.Count:N0} rows; --json has every set.";
        if (estimated > 0)
            yield return $"An estimated set never failed in {GuaranteeChecker.RunsForEstimate:N0} runs from each source, but is too large to prove.";
    }

    private static IEnumerable<string> WithoutSets(ControlList list)
    {
        string sets = $"set of up to {Words.Count(list.GenesSearched, "gene")}";
        yield return list switch
        {
            { IsComplete: true } => $"No {sets} is guaranteed. That is proved.",
            { IsCutShort: true } => "No guaranteed set was found in the time.",
            _ => $"No guaranteed {sets} was found, but that is not proved to be all.",
        };
        if (list.Nearest.IsEmpty)
        {
            if (!list.IsCutShort) yield return "No set that was tried took any cell there. Try a larger --max-genes, other genes or fewer markers.";
            yield break;
        }

        yield return "These came nearest:";
        IEnumerable<string[]> rows =
            list.Nearest.Select(set => new[] { Words.WithInterval(set.Success), set.Holds.IsEmpty ? "nothing" : InWords(set.Holds) });
        foreach (string line in Text.Table(rows.Prepend(["chance", "hold"]))) yield return line;
    }

    private static string InWords(SetFamily family) => (family.First.IsGuaranteed ? "" : "(estimated) ") + family switch
    {
        { OneOf: [] } => InWords(family.Common),
        { Common: [] } => $"one of: {InWords(family.OneOf)}",
        _ => $"{InWords(family.Common)}, and one of: {InWords(family.OneOf)}",
    };

    private static string InWords(IEnumerable<Hold> holds) => string.Join(", ", holds.Select(hold => Markers.InWords(hold.Gene, hold.Level)));
}
