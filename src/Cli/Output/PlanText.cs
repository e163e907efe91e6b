using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Models;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Output;

/// <summary>Plans as protocols that a lab can follow.</summary>
internal sealed class PlanText(Problem problem, IReadOnlyList<Plan> plans)
{
    private const int MostInFull = 6, MostSummarised = 40, MostStepsOfAlternative = 4, MostMarkersShown = 8;

    private readonly BooleanNetwork network = problem.Network;

    public IEnumerable<string> Lines()
    {
        if (!problem.Question!.HasAllSources)
            yield return $"These {plans.Count} sources are a sample of more. Narrow --from, or raise --max-sources.";
        foreach (string line in plans.Count > MostInFull ? Summary() : plans.SelectMany(plan => InFull(plan).Append(""))) yield return line;
        if (plans.Count > 1 && plans.Any(plan => plan is { SourceId: null, Verdict: not Verdict.AlreadyThere }))
            yield return "The markers only tell these sources apart: another cell type that has them may need another protocol.";
        if (plans.Any(plan => plan.Verdict == Verdict.Found))
            yield return "A flip sets a gene once and does not hold it. Chances are those of the model, not of a real cell.";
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
        int[] telling = DistinguishingGenes.For([.. shown.Select(plan => plan.Source)], (_, _) => true);
        IEnumerable<string[]> rows = shown.Select(plan => new[]
        {
            plan.SourceId ?? Selector.Markers(plan.Source, telling, network), Words.Percent(plan.Success.Estimate), Text.Length(plan.MeanLength),
            plan.Verdict switch
            {
                Verdict.Found => Switches(plan.Steps[0]),
                Verdict.ProvedImpossible => "proved impossible",
                _ => "not found in the time",
            },
        });
        foreach (string line in Text.Table(rows.Prepend(["source", "success", "interventions", "first step"]), "  ")) yield return line;
        yield return (shown.Length < moving.Length ? $"... and {moving.Length - shown.Length} more. " : "")
            + "Name one source with --from for its whole protocol; --json has them all.";
    }

    private IEnumerable<string> InFull(Plan plan)
    {
        Pattern goal = problem.Question!.Goal.Pattern;
        int[] contrast = plans.Count > 1 && plan.SourceId is null
            ? DistinguishingGenes.For([.. plans.Select(other => other.Source)], (_, _) => true)
            : [.. goal.HeldGenes().Where(gene => plan.Source[gene] != goal[gene]).Take(MostMarkersShown)];
        yield return $"From {plan.SourceId ?? "the source"}{(contrast.Length > 0 ? $" ({Text.Values(network, plan.Source, contrast)})" : "")} "
            + $"to {Target()}";
        if (plan.Verdict != Verdict.Found)
        {
            yield return "  " + (plan.Advice ?? "The cell is there already.");
            yield break;
        }

        if (!plan.Source.IsState && plan.Steps[0].State.IsState)
            yield return "  The source oscillates. "
                + $"Wait for the state of step {string.Join(" or ", Enumerable.Range(1, plan.StartingSteps))}, and begin there.";
        foreach (string line in Steps(plan, int.MaxValue).Concat(Figures(plan))) yield return "  " + line;
        foreach (var (i, other) in plan.Alternatives.Index())
        {
            yield return "";
            yield return $"  Alternative {i + 1}, without {Text.Names(network, other.Without.Select(gene => gene.Index))}";
            foreach (string line in Steps(other, MostStepsOfAlternative).Concat(Figures(other))) yield return "    " + line;
        }
    }

    private IEnumerable<string> Steps(Plan plan, int most)
    {
        foreach (var (i, step) in plan.Steps.Take(most).Index())
        {
            string moment = Phase(step.AttractorId, step.State) is { Length: > 0 } phase ? $", with {phase}"
                : step.State.IsState ? "" : ", at any moment of the oscillation";
            yield return $"Step {i + 1}{(step.AttractorId is null ? "" : $", in {step.AttractorId}")}{moment}: switch {Switches(step)}.";
            if (step.Measure.Length > 0)
                yield return $"  Let the cell settle, then measure {Text.Names(network, step.Measure.Select(gene => gene.Index), int.MaxValue)}:";

            // Outcomes that look the same in the measured genes and call for the same action are one line.
            IEnumerable<string[]> rows = step.Outcomes
                .GroupBy(outcome => (Seen: Seen(step, outcome), Next: WhatNext(outcome, i)))
                .Select(same => new[]
                {
                    Words.Percent(same.Sum(outcome => outcome.Probability)),
                    string.Join(" or ", same.Select(outcome => outcome.AttractorId).OfType<string>().Distinct().Take(3)), same.Key.Seen, "-> "
                        + same.Key.Next,
                });
            foreach (string line in Text.Table(rows, "    ")) yield return line;
        }
        if (plan.Steps.Length > most)
            yield return $"... and {Words.Count(plan.Steps.Length - most, "more step")}; plan again with --forbid to see them all.";
    }

    private static string WhatNext(StepOutcome outcome, int step) =>
        outcome.IsTarget ? "done"
            : outcome.NextStep is not int next ? "no way on is known" : next == step ? "repeat this step" : $"go to step {next + 1}";

    private string Seen(ProtocolStep step, StepOutcome outcome) =>
        outcome.State.HeldGenes().Length == 0 && outcome.AttractorId is null
            ? "does not come to rest"
            : Text.Values(network, outcome.State, step.Measure.Select(gene => gene.Index));

    /// <summary>For one state of an oscillation, the values of the genes that vary in it.</summary>
    private string Phase(string? id, Pattern state)
    {
        Pattern? whole = problem.Attractors.FirstOrDefault(known => id is not null && known.Id == id)?.Identity.Pattern
            ?? plans.Select(plan => plan.Source).FirstOrDefault(source => source.Contains(state));
        return whole is null || !state.IsState ? "" : Text.Values(network, state, whole.Free.GenesOn());
    }

    private static IEnumerable<string> Figures(Plan plan)
    {
        yield return $"Chance of success: {Words.Percent(plan.Success.Estimate)} "
            + $"(95% interval {Words.Percent(plan.Success.Low)} to {Words.Percent(plan.Success.High)}, from {plan.Success.Runs:N0} fresh runs).";
        if (plan.MeanLength is double mean)
            yield return $"Interventions: {mean:0.00} on average, and at most {plan.Length95} in 95% of the successes.";
        yield return plan.IsShortest
            ? $"This is the shortest: it is proved that no protocol takes fewer than {plan.LowerBound}."
            : $"This is the best found: it is proved that no protocol takes fewer than {plan.LowerBound}.";
        if (plan.Uncovered > 0) yield return $"In {Words.Percent(plan.Uncovered)} of the runs the cell ended where this protocol has no step.";
        if (plan.Avoided > 0) yield return $"Warning: in {Words.Percent(plan.Avoided)} of the runs the cell rested in a type that was to be avoided.";
        yield return plan.Steps.All(step => step.Samples is null)
            ? "The outcome probabilities are exact."
            : $"The outcome probabilities are estimates, from at least {plan.Steps.Min(step => step.Samples):N0} runs a step.";
    }

    private string Switches(ProtocolStep step) =>
        string.Join(", ", step.Flips.Select(flip => $"{network.Genes[flip.Gene.Index].Name} {(flip.On ? "on" : "off")}"));

    private string Target()
    {
        Goal goal = problem.Question!.Goal;
        string[] ids = [.. problem.Attractors.Where(known => goal.IsMetBy(known.Identity)).Select(known => known.Id)];
        if (goal.First is not null) return ids.FirstOrDefault() ?? "the target state";
        int[] markers = goal.Pattern.HeldGenes();
        return "any cell type with "
            + $"{Text.Values(network, goal.Pattern, markers.Take(MostMarkersShown))}{(markers.Length > MostMarkersShown ? ", ..." : "")}"
            + (ids.Length is > 0 and <= MostMarkersShown ? $" ({string.Join(", ", ids)})" : "");
    }
}
