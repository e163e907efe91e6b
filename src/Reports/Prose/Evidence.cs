using PbnStac.Control;
using PbnStac.Reports.Data;
using static PbnStac.Reports.Prose.Words;

namespace PbnStac.Reports.Prose;

/// <summary>Sorts the report's claims into proved and estimated.</summary>
internal static class Evidence
{
    public static IEnumerable<string> Proved(Survey survey)
    {
        Cell[] cells = survey.Book.Cells;
        Route[] found = survey.Found;
        if (found.Count(route => route.IsGuaranteed) is > 0 and int sure)
            yield return $"{TheProtocols(sure, survey)} cannot fail, whatever the order of updates and the choice of rules.";
        if (found.Count(route => route.Plan is { IsShortest: true }) is > 0 and int shortest)
            yield return $"{TheProtocols(shortest, survey)} cannot be beaten: none within the limits takes fewer interventions.";
        if (cells.Count(cell => cell.IsFixedPoint) is > 0 and int steady)
        {
            bool stayHeld = survey.Problem.Limits.Perturbation == PerturbationKind.Permanent;
            yield return $"{Count(steady, "fixed point")}, checked against the rules{(stayHeld ? " and the held genes" : "")}.";
        }
        if (cells.Count(cell => cell.Oscillates && cell.Known is { IsProved: true }) is > 0 and int exact)
            yield return $"{Count(exact, "oscillation")}, with the exact set of states, found by enumeration or with decision diagrams.";
        if (cells.Any(cell => cell.Oscillates)) yield return "The values of the genes that are shown as steady in an oscillation.";
        if (survey.Problem.IsComplete) yield return $"The model has {Count(survey.Problem.Attractors.Length, "attractor")} and no other.";
        else if (survey.Problem.HasAllFixedPoints)
            yield return $"The model has {Count(survey.Problem.Attractors.Count(known => known.Identity.Pattern.IsState), "fixed point")} "
                + "and no other.";
        if (survey.Book.Steps.Count(step => step.Step.Samples is null) is > 0 and int solved)
            yield return $"The outcome probabilities of {Share(solved, survey)}, solved exactly.";
        if (survey.Count(Verdict.ProvedImpossible) is > 0 and int impossible)
            yield return $"For {Count(impossible, Unit(survey))}, no protocol within the limits has any chance.";
    }

    public static IEnumerable<string> Estimated(Survey survey)
    {
        Cell[] cells = survey.Book.Cells;
        Route[] found = survey.Found;
        if (cells.Count(cell => cell.Known is { IsProved: false }) is > 0 and int large)
            yield return $"{Count(large, "oscillation")} too large to prove: long simulation found no rest there.";
        if (!survey.Problem.IsComplete)
            yield return survey.Problem.HasAllFixedPoints
                ? "The list of oscillations: a rare one may be missing."
                : "The list of cell types: the model may have others.";
        if (cells.Any(cell => cell.Known?.Basin > 0)) yield return "Basins: the share of random starting states that end in each cell type.";

        int[] samples = [.. survey.Book.Steps.Select(step => step.Step.Samples).OfType<int>()];
        bool isAllCertain = found.All(route => route.IsGuaranteed) && survey.Book.Steps.All(step => step.Outcomes.Length == 1);
        if (samples.Length > 0 && !isAllCertain)
            yield return $"The outcome probabilities of {Share(samples.Length, survey)}, from at least {samples.Min():N0} runs each. "
                + "A rarer outcome may be missing.";
        if (found.FirstOrDefault(route => !route.IsGuaranteed) is { } first)
        {
            string limit = first.Plan is { IsSchedule: true } ? "" : $" A run fails after {Count(survey.Problem.Limits.MaxSteps, "intervention")}.";
            yield return $"The chance of success of a protocol{(found.Any(route => route.IsGuaranteed) ? " that is not guaranteed" : "")}, "
                + $"from {first.Trials!.Success.Runs:N0} runs that played no part in the search.{limit}";
        }
        if (found.Any(route => route.Plan is null or { IsShortest: false, IsSchedule: false }))
            yield return survey.Problem.Question is null
                ? "The mean lengths: over all pairs from fresh runs, and in the matrix from the steps' probabilities."
                : "The mean lengths, from the runs that succeeded.";
        if (found.Count(route => route.Plan is not { IsShortest: true }) is > 0 and int beatable)
            yield return $"{TheProtocols(beatable, survey)} may be beaten: the search found none shorter or surer, but one may exist.";
        if (survey.Count(Verdict.NotFound) is > 0 and int open)
            yield return $"For {Count(open, Unit(survey))} no protocol was found, but one may exist.";
        foreach (string caveat in survey.Caveats) yield return caveat;
    }

    private static string TheProtocols(int count, Survey survey) => survey.Found.Length switch
    {
        1 => "The protocol",
        int all when all == count => "The protocols",
        int all => $"{count:N0} of the {all:N0} protocols",
    };

    private static string Unit(Survey survey) => survey.Problem.Question is null ? "pair" : "source";

    private static string Share(int steps, Survey survey) =>
        steps == survey.Book.Steps.Count ? "every step" : $"{steps:N0} of the {survey.Book.Steps.Count:N0} different steps";
}
