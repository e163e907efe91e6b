using PbnStac.Control;
using PbnStac.Models;
using PbnStac.Models.Naming;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Output;

/// <summary>The steps of a protocol, for people.</summary>
internal sealed class StepText(BooleanNetwork network)
{
    private const int MostIdsInRow = 3;

    public IEnumerable<string> Of(Plan plan, int most)
    {
        foreach (var (number, step) in plan.Steps.Take(most).Index())
        {
            if (plan.IsSchedule) yield return $"Step {number + 1}: {Action(step)}.";
            else foreach (string line in WithOutcomes(step, number)) yield return line;
        }
        if (plan is { IsSchedule: true, Steps.Length: > 1 }) yield return "Let the cells settle after each step.";
        if (plan.Steps.Length > most)
            yield return $"... and {Words.Count(plan.Steps.Length - most, "more step")}; plan again with --forbid to see them all.";
    }

    /// <summary>"GATA1 off, CEBPA on".</summary>
    public string Settings(ProtocolStep step) => string.Join(", ", step.Flips.Select(flip => step.Perturbation == PerturbationKind.Instant
        ? Markers.Switched(flip.Gene.Index, flip.On, network)
        : Markers.InWords(network.ComponentOf(flip.Gene.Index), network.LevelAfter(flip.Gene.Index, flip.On))));

    private string Action(ProtocolStep step) => step.Perturbation switch
    {
        PerturbationKind.Instant => $"switch {Settings(step)}",
        PerturbationKind.Temporary => $"hold {Settings(step)} until the cell has settled, then release",
        _ => $"hold {Settings(step)} for good",
    };

    private IEnumerable<string> WithOutcomes(ProtocolStep step, int number)
    {
        string place = step.AttractorId is null ? "" : $", in {step.AttractorId}";
        yield return $"Step {number + 1}{place}{Moment(step)}: {Action(step)}.";
        if (step.Measure.Length > 0) yield return $"  Let the cell settle, then measure {Names(step.Measure)}:";
        if (step.Watch.Length > 0)
        {
            yield return $"  No single measurement tells {(step.Measure.IsEmpty ? "these outcomes" : "all of these")} apart. "
                + $"Follow {Names(step.Watch)} "
                + (step.Watch.Any(gene => AlwaysOscillates(step, gene))
                    ? "in single cells: the outcomes differ in the values that these take together, which attractors --json lists."
                    : "over time: the outcomes differ in which of these oscillate.");
        }

        // Outcomes that look the same in the measured genes and call for the same action are one line.
        IEnumerable<string[]> rows = step.Outcomes
            .GroupBy(outcome => (Seen: Seen(step, outcome), Next: WhatNext(outcome, number)))
            .Select(same => new[] { Share(same, step), Ids(same), same.Key.Seen, "-> " + same.Key.Next });
        foreach (string line in Text.Table(rows, "    ")) yield return line;
    }

    private string Moment(ProtocolStep step)
    {
        int[] awaited = [.. step.Awaited().Select(gene => gene.Index)];
        if (awaited.Length > 0) return $", at a moment with {Text.Values(network, step.State, awaited)} (wait for it)";
        return step.Oscillating.IsEmpty ? "" : ", at any moment of the oscillation";
    }

    private string Names(IEnumerable<GeneId> genes) => Text.Names(network, genes.Select(gene => gene.Index), int.MaxValue);

    private static string Share(IEnumerable<StepOutcome> outcomes, ProtocolStep step) =>
        Words.Percent(outcomes.Sum(outcome => outcome.Probability), step.Samples);

    private static string Ids(IEnumerable<StepOutcome> outcomes) =>
        string.Join(" or ", outcomes.Select(outcome => outcome.AttractorId).OfType<string>().Distinct().Take(MostIdsInRow));

    private string Seen(ProtocolStep step, StepOutcome outcome) => outcome.DoesNotRest
        ? "does not come to rest"
        : Text.Values(network, outcome.State, step.Measure.Union(step.Watch.Where(gene => !AlwaysOscillates(step, gene))).Select(gene => gene.Index));

    private static bool AlwaysOscillates(ProtocolStep step, GeneId gene) => step.Outcomes.All(outcome => outcome.State[gene] is null);

    private static string WhatNext(StepOutcome outcome, int step) => outcome switch
    {
        { IsTarget: true } => "done",
        { NextStep: null } => "no way on is known",
        { NextStep: int next } => next == step ? "repeat this step" : $"go to step {next + 1}",
    };
}
