using PbnStac.Control;
using PbnStac.Reports.Data;
using PbnStac.Storage;
using static PbnStac.Reports.Prose.Words;

namespace PbnStac.Reports.Prose;

/// <summary>Sorts the report's claims into proved and estimated.</summary>
internal static class Evidence
{
    public static IEnumerable<string> Proved(Survey survey)
    {
        Cell[] cells = survey.Book.Cells;
        if (cells.Count(cell => cell.Identity.Pattern.IsState) is > 0 and int steady)
            yield return $"{Count(steady, "fixed point")}, checked against the rules.";
        if (cells.Count(cell => cell.Known is { IsProved: true, Size: > 1 }) is > 0 and int listed)
            yield return $"{Count(listed, "oscillation")}, with every state enumerated.";
        if (cells.Any(cell => !cell.Identity.Pattern.IsState)) yield return "The values of the genes that stay steady in an oscillation.";
        if (survey.Problem.IsComplete) yield return $"The model has {Count(survey.Problem.Attractors.Length, "attractor")} and no other.";
        else if (survey.Problem.HasAllFixedPoints)
            yield return $"The model has {Count(survey.Problem.Attractors.Count(known => known.Identity.Pattern.IsState), "fixed point")} "
                + "and no other.";
        if (survey.Book.Steps.Count(step => step.Samples is null) is > 0 and int exact)
            yield return $"The outcome probabilities of {Share(exact, survey)}, solved exactly.";
        if (survey.Count(Verdict.ProvedImpossible) is > 0 and int impossible)
            yield return $"For {Count(impossible, Unit(survey))}, no protocol within the limits has any chance.";
    }

    public static IEnumerable<string> Estimated(RunData run, Survey survey)
    {
        Cell[] cells = survey.Book.Cells;
        if (cells.Count(cell => cell.Known is { IsProved: false }) is > 0 and int large)
            yield return $"{Count(large, "oscillation")} too large to enumerate: long simulation found no rest there.";
        if (cells.Count(cell => cell.Known is null && !cell.Identity.Pattern.IsState) is > 0 and int unlisted)
            yield return $"{Count(unlisted, "oscillation")} for which the run records no proof.";
        if (!survey.Problem.IsComplete)
            yield return survey.Problem.HasAllFixedPoints
                ? "The list of oscillations: a rare one may be missing."
                : "The list of cell types: the model may have others.";
        if (cells.Any(cell => cell.Known?.Basin > 0)) yield return "Basins: the share of random starting states that end in each cell type.";

        int[] samples = [.. survey.Book.Steps.Select(step => step.Samples).OfType<int>()];
        if (samples.Length > 0)
            yield return $"The outcome probabilities of {Share(samples.Length, survey)}, from at least {samples.Min():N0} runs each. "
                + "A rarer outcome may be missing.";
        if (survey.Found is [Route first, ..])
        {
            yield return $"Each protocol's chance of success, from {first.Trials!.Success.Runs:N0} runs that played no part in the search. "
                + $"A run fails after {survey.Problem.Limits.MaxSteps} interventions.";
            yield return survey.Problem.Question is null
                ? "The mean lengths: over all pairs from fresh runs, and in the matrix from the steps' probabilities."
                : "The mean lengths, from the runs that succeeded.";
            yield return run.Checkpoint is { IsSearchExact: true, IsSearchDone: true }
                ? "How good the protocols are: they are the best that the search found, "
                    + "after solving every intervention in the states where a cell usually rests."
                : "How good the protocols are: they are the best that the search found, and a shorter or surer one may exist.";
        }
        if (survey.Count(Verdict.NotFound) is > 0 and int open)
            yield return $"For {Count(open, Unit(survey))} no protocol was found, but one may exist.";
    }

    private static string Unit(Survey survey) => survey.Problem.Question is null ? "pair" : "source";

    private static string Share(int steps, Survey survey) =>
        steps == survey.Book.Steps.Count ? "every step" : $"{steps:N0} of the {survey.Book.Steps.Count:N0} different steps";
}
