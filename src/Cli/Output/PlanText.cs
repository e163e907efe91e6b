using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Models;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Output;

/// <summary>Plans as protocols that a lab can follow.</summary>
/// <param name="problem">The question.</param>
/// <param name="plans">One for each source.</param>
/// <param name="shareOneSchedule">Whether all sources get the same steps.</param>
internal sealed class PlanText(Problem problem, IReadOnlyList<Plan> plans, bool shareOneSchedule = false)
{
    private const int MostInFull = 6, MostSummarised = 40, MostStepsOfAlternative = 4, MostMarkersShown = 8;

    private readonly BooleanNetwork network = problem.Network;
    private readonly StepText steps = new(problem.Network);

    public IEnumerable<string> Lines()
    {
        if (!problem.Question!.HasAllSources)
            yield return $"These {plans.Count} sources are a sample of more. Narrow --from, or raise --max-sources.";
        foreach (string line in Protocols()) yield return line;
        if (plans.Count > 1 && plans.Any(plan => plan is { SourceId: null, Verdict: not Verdict.AlreadyThere }))
            yield return "The markers only tell these sources apart: another cell type that has them may need another protocol.";
        if (plans.Any(plan => plan.Verdict == Verdict.Found)) yield return $"{KindOfStep()} Chances are those of the model, not of a real cell.";
    }

    private IEnumerable<string> Protocols()
    {
        if (shareOneSchedule && plans.Count > 1
            && plans.FirstOrDefault(plan => plan.Verdict == Verdict.Found) is { } first) return SharedSchedule(first);
        return plans.Count > MostInFull ? Summary() : plans.SelectMany(plan => InFull(plan).Append(""));
    }

    private string KindOfStep() => problem.Limits.Perturbation switch
    {
        PerturbationKind.Instant => "A flip sets a gene once and does not hold it.",
        PerturbationKind.Temporary => "A hold lasts until the cell has settled under it; the model does not say how long that takes.",
        _ => "The genes stay held: the cell may leave the target if they are released.",
    };

    private IEnumerable<string> SharedSchedule(Plan first)
    {
        yield return $"One schedule for {Words.Count(plans.Count, "source")}, to {Target()}";
        foreach (string line in steps.Of(first, int.MaxValue)) yield return "  " + line;
        double mean = plans.Average(plan => plan.Success.Estimate);
        yield return plans.All(plan => plan.IsGuaranteed)
            ? "  Guaranteed: it is proved that every cell arrives."
            : $"  Share that arrives, if the sources are equally common: {Words.Percent(mean, plans.Sum(plan => plan.Success.Runs))}.";

        Plan[] shown = [.. plans.OrderBy(plan => plan.Success.Estimate).Take(MostSummarised)];
        IEnumerable<string[]> rows =
            shown.Zip(Names(shown), (plan, name) => new[] { name, plan.IsGuaranteed ? "guaranteed" : Words.WithInterval(plan.Success) });
        foreach (string line in Text.Table(rows.Prepend(["source", "arrives"]), "    ")) yield return line;
        if (shown.Length < plans.Count) yield return $"  ... and {plans.Count - shown.Length} more that do at least as well; --json has them all.";
        foreach (string caveat in Caveats(plans)) yield return "  " + caveat;
    }

    private IEnumerable<string> Summary()
    {
        Plan[] moving = [.. plans.Where(plan => plan.Verdict != Verdict.AlreadyThere)];
        Plan[] found = [.. moving.Where(plan => plan.Verdict == Verdict.Found)];
        yield return $"To {Target()}: protocols for {found.Length} of {Words.Count(moving.Length, "source")}"
            + (found.Average(plan => plan.MeanLength) is double mean ? $", with {Text.Length(mean)} interventions on average" : "")
            + (moving.Length < plans.Count ? $"; {plans.Count - moving.Length} more are there already." : ".");
        if (moving.Length == 0) yield break;

        Plan[] shown = [.. moving.Take(MostSummarised)];
        foreach (string line in Text.Table(shown.Zip(Names(shown), SummaryRow).Prepend(["source", "success", "interventions", "first step"]), "  "))
            yield return line;
        yield return (shown.Length < moving.Length ? $"... and {moving.Length - shown.Length} more. " : "")
            + "Name one source with --from for its whole protocol; --json has them all.";
        foreach (string caveat in Caveats(plans)) yield return caveat;
    }

    private string[] SummaryRow(Plan plan, string name) =>
    [
        name,
        plan.IsGuaranteed ? "guaranteed" : Words.Percent(plan.Success.Estimate, plan.Success.Runs),
        Text.Length(plan.MeanLength),
        plan.Verdict switch
        {
            Verdict.Found => steps.Settings(plan.Steps[0]) + (plan.Steps[0].Awaited().Any() ? ", in one phase" : ""),
            Verdict.ProvedImpossible => "proved impossible",
            _ => "not found in the time",
        },
    ];

    private IEnumerable<string> Names(Plan[] shown)
    {
        int[] telling = DistinguishingGenes.For([.. shown.Select(plan => plan.Source)], (_, _) => true);
        return shown.Select(plan => plan.SourceId ?? Selector.Markers(plan.Source, telling, network));
    }

    private static IEnumerable<string> Caveats(IEnumerable<Plan> some) => some.SelectMany(plan => plan.Caveats).Distinct();

    private IEnumerable<string> InFull(Plan plan)
    {
        yield return $"From {Source(plan)} to {Target()}";
        if (plan.Verdict != Verdict.Found)
        {
            yield return "  " + (plan.Advice
                ?? (problem.Question!.Start is null ? "The cell is there already." : "The cells arrive if they are left alone."));
            if (problem.Question!.Start is not null && plan.Success.Estimate > 0) yield return "  " + Chance(plan);
            foreach (string caveat in plan.Caveats) yield return "  " + caveat;
            yield break;
        }

        foreach (string line in steps.Of(plan, int.MaxValue).Concat(Figures(plan))) yield return "  " + line;
        foreach (var (i, other) in plan.Alternatives.Index())
        {
            yield return "";
            yield return $"  Alternative {i + 1}, without {Text.Names(network, other.Without.Select(gene => gene.Index))}";
            foreach (string line in steps.Of(other, MostStepsOfAlternative).Concat(Figures(other))) yield return "    " + line;
        }
    }

    private string Source(Plan plan)
    {
        if (problem.Question!.Start is { } start)
            return start == network.Held ? "any state" : start.IsState ? "the given state" : "the initial states";
        Pattern goal = problem.Question.Goal.Pattern;
        int[] contrast = plans.Count > 1 && plan.SourceId is null
            ? DistinguishingGenes.For([.. plans.Select(other => other.Source)], (_, _) => true)
            : [.. goal.HeldGenes().Where(gene => plan.Source[gene] != goal[gene]).Take(MostMarkersShown)];
        return (plan.SourceId ?? "the source") + (contrast.Length > 0 ? $" ({Text.Values(network, plan.Source, contrast)})" : "");
    }

    private static string Chance(Plan plan) => plan.IsGuaranteed
        ? "Guaranteed: it is proved that no order of updates makes this fail."
        : $"{(plan.IsSchedule ? "Share of cells that arrive" : "Chance of success")}: {Words.WithInterval(plan.Success)}.";

    private IEnumerable<string> Figures(Plan plan)
    {
        int runs = plan.Success.Runs;
        yield return Chance(plan);
        if (plan is { IsSchedule: false, MeanLength: double mean })
            yield return $"Interventions: {mean:0.00} on average, and at most {plan.Length95} in 95% of the successes.";
        if (plan.LowerBound > 1)
        {
            string standing = plan.IsShortest ? "shortest" : "best found";
            yield return $"This is the {standing}: it is proved that no protocol takes fewer than {plan.LowerBound} steps.";
        }
        else if (!plan.IsShortest) yield return "This is the best found. No protocol takes less than 1 step, and no higher bound is proved.";
        if (!plan.IsSchedule && !plan.IsGuaranteed && MayGoOnAndOn(plan))
            yield return $"Give up after {Words.Count(problem.Limits.MaxSteps, "intervention")}: the chance counts that as a failure.";
        if (plan.Uncovered > 0) yield return $"In {Words.Percent(plan.Uncovered, runs)} of the runs the cell ended where this protocol has no step.";
        if (plan.Avoided > 0)
            yield return $"Warning: in {Words.Percent(plan.Avoided, runs)} of the runs the cell rested in a type that was to be avoided.";
        if (!plan.IsSchedule && (!plan.IsGuaranteed || plan.Steps.Any(step => step.Outcomes.Length > 1)))
        {
            yield return plan.Steps.All(step => step.Samples is null)
                ? "The outcome probabilities are exact."
                : $"The outcome probabilities are estimates, from at least {plan.Steps.Min(step => step.Samples):N0} runs a step.";
        }
        foreach (string caveat in plan.Caveats) yield return caveat;
    }

    // Only where some runs did fail for want of steps.
    private static bool MayGoOnAndOn(Plan plan) => 1 - plan.Success.Estimate - plan.Uncovered - plan.Avoided > 0.5 / plan.Success.Runs;

    private string Target()
    {
        Goal goal = problem.Question!.Goal;
        bool isListed = problem.Limits.Perturbation != PerturbationKind.Permanent;
        string[] ids = [.. problem.Attractors.Where(known => isListed && goal.IsMetBy(known.Identity)).Select(known => known.Id)];
        if (goal.First is not null) return ids.FirstOrDefault() ?? "the target state";
        int[] markers = goal.Pattern.HeldGenes();
        return "any cell type with "
            + $"{Text.Values(network, goal.Pattern, markers.Take(MostMarkersShown))}{(markers.Length > MostMarkersShown ? ", ..." : "")}"
            + (ids.Length is > 0 and <= MostMarkersShown ? $" ({string.Join(", ", ids)})" : "");
    }
}
