using PbnStac.Control;
using PbnStac.Control.Holds;
using PbnStac.Models.Naming;
using static PbnStac.Reports.Prose.Words;

namespace PbnStac.Reports.Prose;

/// <summary>What <c>controls</c> found, in plain words.</summary>
/// <param name="list">The sets.</param>
/// <param name="source">Where the cells begin, for people.</param>
internal sealed class ControlsAnswer(ControlList list, string source)
{
    private readonly HoldQuestion question = list.Question;
    private readonly ControlSet[] proved = [.. list.Sets.Where(set => set.IsGuaranteed)];

    private string Goal => $"a cell type with {Values(question.Network.Source, question.Target)}";

    private string Searched => $"set of up to {Count(list.GenesSearched, "gene")}";

    public string Headline()
    {
        if (list.Sets is [{ Holds: [] } untreated])
            return untreated.IsGuaranteed
                ? $"No gene needs to be held: every cell becomes {Goal} by itself."
                : $"No gene seems to need holding: every simulated cell became {Goal}, but that is not proved.";
        if (list.Sets.IsEmpty)
            return list.IsComplete ? $"No {Searched} is guaranteed to give {Goal}." : $"No set was found that is guaranteed to give {Goal}.";
        return proved.Length > 0
            ? $"{Treating(proved)} is guaranteed to give {Goal}."
            : $"{Treating([.. list.Sets])} gave {Goal} in every simulated cell, but that is not proved.";
    }

    public IEnumerable<string> Details()
    {
        string advice = list is { Sets: [], Nearest: [], IsCutShort: false }
            ? " No set that was tried took any cell there. Try a larger --max-genes, other genes or fewer markers."
            : "";
        yield return $"From: {source}.{advice}";
        string duration = question.Kind switch
        {
            PerturbationKind.Permanent => "The genes stay held: the cell may leave the target if they are released.",
            PerturbationKind.Temporary => "The genes are held until the cell has settled, and then released; the model does not say how long.",
            _ => "The genes are set once, and not held.",
        };
        yield return $"A cell type is an attractor of the model. {duration} A guarantee is about the model, not about a real cell.";
    }

    public IEnumerable<(string, string)> Figures()
    {
        if (list.Nearest is [{ Success: var best }, ..])
            yield return ($"best chance found, in {best.Runs:N0} simulated cells", Percent(best.Estimate, best.Runs));
        if (list.Sets is [] or [{ Holds: [] }]) yield break;
        int fewest = list.Sets.Min(set => set.Holds.Length);
        yield return (list.Sets.Length == 1 ? "minimal set" : "minimal sets", $"{list.Sets.Length:N0}");
        yield return ($"{(fewest == 1 ? "gene" : "genes")} in the smallest", $"{fewest}");
        yield return ("proved to work", proved.Length == list.Sets.Length ? "All" : $"{proved.Length:N0}");
    }

    public IEnumerable<string> Proved()
    {
        if (list.Sets is [{ Holds: [], IsGuaranteed: true }]) yield return "Every cell reaches the target with no treatment.";
        else if (proved.Length > 0)
            yield return $"{Count(proved.Length, "set")} cannot fail, whatever the order of updates and the choice of rules.";
        if (list.IsComplete && list.Sets is not [{ Holds: [] }])
            yield return $"Within the limits, there is no {(list.Sets.IsEmpty ? "" : "other minimal ")}guaranteed {Searched}.";
    }

    public IEnumerable<string> Estimated()
    {
        if (list.Sets.Length > proved.Length)
            yield return $"{Count(list.Sets.Length - proved.Length, "set")} never failed in {GuaranteeChecker.RunsForEstimate:N0} runs "
                + "from each source, but the proof was too large.";
        if (!list.IsComplete) yield return "The list: there may be other sets, and smaller ones.";
        if (!question.HasExactSources) yield return "The sources: the model's attractors could not all be listed.";
        if (list.Nearest is [var best, ..])
            yield return $"Each chance, from {best.Success.Runs:N0} runs that played no part in the search. Another set may have a better one.";
    }

    private string Treating(ControlSet[] sets)
    {
        string what = sets switch
        {
            [var only] => List(only.Holds.Select(hold => Markers.InWords(hold.Gene, hold.Level)), Limits.MostFlips),
            _ when sets.All(set => set.Holds.Length == 1) && sets.DistinctBy(set => set.Holds[0].Gene).Count() == sets.Length =>
                $"any one of {sets.Length:N0} genes",
            _ => $"any one of {sets.Length:N0} sets of genes",
        };
        return question.Kind switch
        {
            PerturbationKind.Permanent => $"Holding {what} for good",
            PerturbationKind.Temporary => $"Holding {what} for a while",
            _ => $"Setting {what} once",
        };
    }
}
