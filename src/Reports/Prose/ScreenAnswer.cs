using PbnStac.Control;
using PbnStac.Control.Screens;
using PbnStac.Models.Naming;
using static PbnStac.Reports.Prose.Words;

namespace PbnStac.Reports.Prose;

/// <summary>What a screen found, in plain words.</summary>
internal sealed class ScreenAnswer(ScreenResult screen)
{
    private readonly ScreenQuestion question = screen.Question;

    public string Target => Values(question.Network, question.Holds.Target, most: 12);

    public string Duration => question.Holds.Kind switch
    {
        PerturbationKind.Permanent => "Genes are held for good.",
        PerturbationKind.Temporary => "Genes are held until the cell has settled, and then released.",
        _ => "Genes are set once, and not held.",
    };

    public string Scope => $"{Count(screen.SetCount, "set")} of up to {Count(question.Sets.MostGenes, "gene")}, "
        + $"on {Count(question.Options.Cells, "cell")} each";

    /// <summary>What ranks the sets.</summary>
    public string Criterion => question.RankedReadout is int readout
        ? $"the {(question.Options.Minimize is null ? "highest" : "lowest")} {screen.Readouts[readout]}"
        : "the share of cells that reach the target";

    public static string NameOf(ScreenRow row) =>
        row.Holds.IsEmpty ? "nothing" : string.Join(", ", row.Holds.Select(hold => Markers.InWords(hold.Gene, hold.Level)));

    /// <summary>With as many decimals as its standard error supports, from one to three.</summary>
    public static string Figure(Mean mean) => mean.Error switch
    {
        > 0.05 => $"{mean.Value:0.0;-0.0;0.0}",
        > 0.005 or 0 => $"{mean.Value:0.00;-0.00;0.00}",
        _ => $"{mean.Value:0.000;-0.000;0.000}",
    };

    /// <summary>In percentage points, or in the units of the readout that ranks the sets.</summary>
    public string SynergyOf(ScreenRow row) => row.Synergy is not { } synergy ? ""
        : question.RankedReadout is null ? $"{100 * synergy.Value:+0;-0;0} points"
        : (synergy.Value > 0 ? "+" : "") + Figure(synergy);

    public string Headline()
    {
        // That holding a marker gives the marker is no news.
        bool HoldsMarker(ScreenRow row) => row.Holds.Any(hold => hold.Gene.Positions.Any(question.Holds.Markers.Contains));
        if (screen.Best.Where(BeatsUntreated).OrderBy(HoldsMarker).FirstOrDefault() is not { } best)
            return $"No set clearly does better than no treatment, by {Criterion}.";
        string verb = question.Holds.Kind == PerturbationKind.Instant ? "Setting" : "Holding";
        return question.RankedReadout is int readout
            ? $"{verb} {NameOf(best)} takes {screen.Readouts[readout]} from {Figure(screen.Untreated.Readouts[readout])} "
                + $"to {Figure(best.Readouts[readout])}."
            : $"{verb} {NameOf(best)} takes the share of cells with {Target} from {Share(screen.Untreated)} to {Share(best)}.";
    }

    public IEnumerable<string> Details()
    {
        yield return $"From: {question.Source}. To: {Target}. Screened: {Scope}.";
        yield return $"{Duration} A cell counts if it ends with the markers steady. These are figures of the model, not of real cells.";
    }

    public IEnumerable<(string, string)> Figures()
    {
        yield return ("sets screened", $"{screen.SetsDone:N0}");
        yield return ("of untreated cells reach the target", Share(screen.Untreated));
        if (screen.MostSynergistic is [ScreenRow most, ..]) yield return ($"highest synergy: {NameOf(most)}", SynergyOf(most));
    }

    public IEnumerable<string> Cautions()
    {
        if (!screen.IsComplete)
            yield return $"The screen was stopped with {screen.SetsDone:N0} of {Count(screen.SetCount, "set")} done, some perhaps on fewer cells."
                + (screen.Untreated.IsRemeasured ? "" : " The best were not measured afresh, so luck may flatter them.");
        if (screen.Untreated.Unsettled > 0)
            yield return $"{screen.Untreated.Unsettled:N0} of the {screen.Untreated.Success.Runs:N0} untreated cells may not have settled.";
        if (screen.SetsWithUnsettledCells > 0)
            yield return $"In {Count(screen.SetsWithUnsettledCells, "set")}, some cells may not have settled when their simulation ended. "
                + "The intervals allow for any fate of those; the readouts take them as they were.";
        if (!question.Holds.HasExactSources) yield return "The model's attractors could not all be listed, so some sources may be missing.";
    }

    public IEnumerable<string> Proved()
    {
        if (question.Sets.IdleGenes.Select(gene => gene.Name).ToArray() is [_, ..] idle)
            yield return $"{List(idle)} can affect neither the markers nor a readout. A set with such a gene has the figures of the set without it.";
    }

    public IEnumerable<string> Estimated()
    {
        yield return "Every share and mean, from independent simulated cells. Even 100% is no guarantee: 'pbnstac controls' proves those.";
        if (screen.Untreated.IsRemeasured)
            yield return $"The best sets were picked first, and then measured on {Count(screen.Untreated.Success.Runs, "fresh cell")}.";
        if (screen.Best.Append(screen.Untreated).Any(row => row.Oscillating > 0))
            yield return "Some cells keep moving, and were judged by watching them. Where no proof settles a fate, the interval allows for either.";
        if (question.Holds.Kind == PerturbationKind.Temporary)
            yield return "A cell that keeps moving is released once it has long stayed in one trap space. A very slow way out of that can be missed.";
    }

    private static string Share(ScreenRow row) => Percent(row.Success.Estimate, row.Success.Runs);

    private bool BeatsUntreated(ScreenRow row)
    {
        if (question.RankedReadout is not int readout) return row.Success.Low > screen.Untreated.Success.High;
        (Mean treated, Mean untreated) = (row.Readouts[readout], screen.Untreated.Readouts[readout]);
        return (question.Options.Minimize is null ? 1 : -1) * (treated.Value - untreated.Value) > Chance.Z95 * (treated.Error + untreated.Error);
    }
}
