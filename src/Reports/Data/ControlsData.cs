using PbnStac.Control.Holds;
using PbnStac.Models.Naming;
using PbnStac.Reports.Pathways;
using PbnStac.Reports.Prose;

namespace PbnStac.Reports.Data;

/// <summary>A held gene on the page, and the number of the pathway that a click on it shows; null for none.</summary>
internal sealed record HoldChip(string Text, string? Label, bool IsOn, int? Pathway);

/// <summary>One set, or a <see cref="SetFamily"/>.</summary>
internal sealed record SetRow(int Genes, string? Cost, string Evidence, HoldChip[] Common, HoldChip[] OneOf);

/// <summary>What the page of <c>controls</c> draws from.</summary>
internal sealed record ControlsData(string Caption, SetRow[] Rows, List<Pathway> Pathways)
{
    // More keep a long list whole, and make the page larger: a pathway takes about a kilobyte.
    private const int MostRows = 500, MostPathways = 1000;

    public static ControlsData Of(ControlList list, bool showsCosts)
    {
        var influences = new Influences(list.Question.Network);
        List<Pathway> pathways = [];
        int? PathwayOf(ControlSet set)
        {
            if (!set.IsGuaranteed || pathways.Count == MostPathways) return null;
            pathways.Add(PathwayWriter.Of(list.Question, set.Held, influences));
            return pathways.Count - 1;
        }

        ControlSet[] shown = list.Sets.IsEmpty ? [.. list.Nearest] : [.. list.Sets.Where(set => !set.Holds.IsEmpty)];
        Dictionary<string, ControlSet> setOf = shown.ToDictionary(set => set.ToString());
        ControlSet Member(SetFamily family, Hold own) => setOf[string.Join(',', family.Common.Append(own).OrderBy(hold => hold.Gene.Index))];
        SetRow Row(SetFamily family)
        {
            ControlSet first = family.First;
            int? whole = family.OneOf is [] ? PathwayOf(first) : null;
            return new(first.Holds.Length, showsCosts ? $"{first.Cost:G6}" : null, EvidenceFor(first, isListed: !list.Sets.IsEmpty),
                [.. family.Common.Select(hold => Chip(hold, whole))], [.. family.OneOf.Select(own => Chip(own, PathwayOf(Member(family, own))))]);
        }

        List<SetFamily> families = list.Sets.IsEmpty ? [.. shown.Select(set => new SetFamily([.. set.Holds], [], set))] : SetFamily.Of(shown);
        SetRow[] rows = [.. families.Take(MostRows).Select(Row)];
        string caption = list.Sets.IsEmpty
            ? "None of these is guaranteed. They took the most simulated cells to the target."
            : "No gene can be left out of a set. Sets that differ in one interchangeable gene share a row.";
        if (families.Count > MostRows) caption += $" These are the first {MostRows} of {families.Count:N0} rows; --json has every set.";
        if (pathways.Count == MostPathways) caption += $" The first {MostPathways:N0} sets have a drawing.";
        return new(caption, rows, pathways);
    }

    private static string EvidenceFor(ControlSet set, bool isListed)
    {
        if (set.IsGuaranteed) return "proved";
        return isListed ? "estimated" : Words.WithInterval(set.Success);
    }

    private static HoldChip Chip(Hold hold, int? pathway) =>
        new(Markers.InWords(hold.Gene, hold.Level), Words.LabelOf(hold.Gene), hold.Level > 0, pathway);
}
