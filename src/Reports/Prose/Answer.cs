using PbnStac.Control;
using PbnStac.Models;
using PbnStac.Reports.Data;
using static PbnStac.Reports.Prose.Words;

namespace PbnStac.Reports.Prose;

/// <summary>What was found, in plain words.</summary>
internal sealed class Answer(Survey survey)
{
    // A protocol that arrives less often than this is not called a way without a caution.
    private const double Reliable = 0.9;

    // Below this, the headline gives the chance.
    private const double NearlySure = 0.99;

    private readonly BooleanNetwork network = survey.Problem.Network;
    private readonly Route[] found = survey.Found;
    private readonly int asked = survey.Routes.Length - survey.Count(Verdict.AlreadyThere);
    private readonly bool isQuestion = survey.Problem.Question is not null;

    private string Unit => isQuestion ? "source" : "pair";

    private string Goal => survey.Targets[0] is { Cell: null } markers ? "a" + markers.Name["any".Length..] : survey.Targets[0].Name;

    private bool IsGuaranteed => found.Length > 0 && found.All(route => route.IsGuaranteed);

    private bool HasFixedLength => survey.HasOnlySchedules && found.DistinctBy(route => route.Length).Count() == 1;

    private ProtocolStep? OnlyGuaranteedHold =>
        asked == 1 && found is [{ Plan: { IsGuaranteed: true, Steps: [{ Perturbation: not PerturbationKind.Instant } step] } }] ? step : null;

    // A question's figures are those that plan prints, with every source counted equally.
    private (double Success, double? Length, int Runs) Outcome => isQuestion
        ? (found.Average(route => route.Trials!.Success.Estimate), found.Average(route => route.Length),
            found.Sum(route => route.Trials!.Success.Runs))
        : (1 - survey.Overall!.Reachable.FailureRate(), survey.Overall.Reachable.MeanLength(), survey.Overall.Reachable.Runs);

    public string Headline()
    {
        if (asked == 0) return NothingToDo();
        if (OnlyGuaranteedHold is { } step)
        {
            string duration = step.Perturbation == PerturbationKind.Permanent ? "for good" : "for a while";
            return $"Holding {Settings(step)} {duration} is guaranteed to turn {NameOf(found[0])} into {Goal}.";
        }
        if (found.Length == 0)
        {
            string what = isQuestion ? $"reach {Goal}" : "turn one cell type into another";
            return survey.Count(Verdict.ProvedImpossible) == asked
                ? $"It is impossible to {what} within the limits."
                : $"No way was found to {what}.";
        }

        string effort = Outcome.Length switch
        {
            null => "",
            1 => ", with one intervention",
            double steps when HasFixedLength => $", with {steps} interventions",
            double mean => $", with {mean:0.00} interventions on average",
        };
        if (Outcome.Success < NearlySure)
            effort += $"{(effort.Length > 0 ? " and" : ", with")} a {Percent(Outcome.Success, Outcome.Runs)} chance of success";
        if (!isQuestion)
        {
            return found.Length == asked
                ? $"Each of the {survey.Targets.Length} cell types can be turned into {(survey.Targets.Length == 2 ? "the" : "every")} other{effort}."
                : $"A way was found for {found.Length:N0} of the {asked:N0} changes between {survey.Targets.Length} cell types{effort}.";
        }
        if (found.Length < asked) return $"From {found.Length:N0} of {asked:N0} sources, a way was found to {Goal}{effort}.";
        string sources = asked == 1 ? Capitalised(NameOf(found[0])) : $"{(asked == 2 ? "Both" : $"All {asked:N0}")} source cell types";
        return $"{sources} can be turned into {Goal}{effort}.";
    }

    public IEnumerable<string> Details()
    {
        List<string> sentences = [];
        if (found.Length > 0 && isQuestion && (found.Length == 1 || (survey.HasOnlySchedules && ShareTheirSteps())))
        {
            if (OnlyGuaranteedHold is null) sentences.Add(HowToBegin(found[0].Plan!));
        }
        else if (found.Length > 0)
        {
            GeneUse[] used = GeneUse.Of(survey);
            sentences.Add($"The {(used.Length == 1 ? "only gene used is" : "genes used most are")} "
                + $"{List(used.Take(3).Select(use => network.Components[use.Gene].Name))}.");
            var (hardest, target) = survey.Targets.SelectMany(target => target.Routes.Select(route => (Route: route, Target: target)))
                .MaxBy(pair => pair.Route.Length ?? 0);
            if (hardest.Length > 1.005)
                sentences.Add($"The longest way is from {NameOf(hardest)}{(isQuestion ? "" : $" to {target.Name}")}, "
                    + $"with {hardest.Length:0.00} interventions on average.");
        }
        if (survey.Count(Verdict.AlreadyThere) is > 0 and int there && asked > 0)
            sentences.Add($"{Count(there, "other source")} already {(there == 1 ? "meets" : "meet")} the target.");
        if (found.Length > 0 && found.Length < asked) sentences.Add($"For {Count(asked - found.Length, Unit)} there is no protocol: {Lacking()}.");
        if (found.Length == 0 && survey.Routes.Where(route => route.Advice is not null).MinBy(route => route.Verdict) is { } first)
            sentences.Add(first.Advice!);
        if (sentences.Count > 0) yield return string.Join(" ", sentences);

        yield return $"A cell type is an attractor of the model. {Intervention()} Chances are those of the model, not of a real cell.";
    }

    public IEnumerable<string> Cautions()
    {
        if (survey.Problem.Question is { HasAllSources: false })
            yield return $"These {survey.Routes.Length:N0} sources are a sample of more. Narrow --from, or raise --max-sources.";
        if (found.Count(route => route.Trials!.Success.High < Reliable) is > 0 and int weak && found.Length > 1)
            yield return $"For {Count(weak, Unit)} the protocol succeeds less than {100 * Reliable:0}% of the time. "
                + "Check the chance of the one that you need.";
        if (found.Any(route => route.Trials!.Avoided > 0))
            yield return "In some runs the cell rested in a type that was to be avoided. Each protocol says how often.";
        if (survey.Caveats.Length > 0 && found.Length != 1)
            yield return "Part of this answer rests on estimates that the intervals do not cover. See What is estimated, below.";
    }

    public IEnumerable<(string, string)> Figures()
    {
        if (!isQuestion) yield return ("cell types", $"{survey.Book.Cells.Length:N0}");
        if (asked > 1) yield return ($"{Unit}s with a protocol", $"{found.Length:N0} of {asked:N0}");
        if (found.Length == 0) yield break;
        if (Outcome.Length is double length)
            yield return HasFixedLength
                ? (length == 1 ? "intervention" : "interventions", $"{length}")
                : ("interventions on average", $"{length:0.00}");
        string ofThose = found.Length < asked ? " of those" : "";
        yield return IsGuaranteed
            ? ("proved for every order of updates", "Guaranteed")
            : ($"success in {Outcome.Runs:N0} simulated runs{ofThose}", Percent(Outcome.Success, Outcome.Runs));
    }

    private string NothingToDo()
    {
        if (survey.Problem.Question is not { } question) return "There is no pair of cell types to reprogram within the limits.";
        return question.Start is null
            ? $"Nothing needs to be done: every source is already {Goal}."
            : $"Nothing needs to be done: left alone, every simulated cell became {Goal}.";
    }

    private bool ShareTheirSteps() => found.DistinctBy(route => string.Join(';', route.Plan!.Steps.Select(Settings))).Count() == 1;

    private string HowToBegin(Plan plan)
    {
        ProtocolStep first = plan.Steps[0];
        string action = first.Perturbation switch
        {
            PerturbationKind.Instant => $"switch {Settings(first)}",
            PerturbationKind.Temporary => $"hold {Settings(first)} until the cell has settled, then release",
            _ => $"hold {Settings(first)} for good",
        };
        if (first.Awaited().Any()) return $"{NameOf(found[0])} oscillates; the protocol below says when to {action}.";
        bool isAll = plan.Steps.Length == 1 && (plan.IsSchedule || first.Outcomes.All(outcome => outcome.IsTarget));
        return isAll ? $"{Capitalised(action)}." : $"First {action}; the protocol below says how to go on.";
    }

    private string Intervention()
    {
        Limits limits = survey.Problem.Limits;
        string genes = limits.MaxFlips == 1 ? "one gene" : $"up to {limits.MaxFlips} genes";
        return limits.Perturbation switch
        {
            PerturbationKind.Instant => $"An intervention switches {genes} once; nothing is held, and the cell then settles.",
            PerturbationKind.Temporary =>
                $"An intervention holds {genes} until the cell has settled, and then ends; the model does not say how long that takes.",
            _ => $"An intervention holds {genes} for good: the cell may leave the target if they are released.",
        };
    }

    private string Settings(ProtocolStep step) => List(Words.Settings(network, step), Limits.MostFlips);

    private static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    private string Lacking() => (survey.Count(Verdict.ProvedImpossible), survey.Count(Verdict.NotFound)) switch
    {
        (_, 0) => "it is proved that none exists within the limits",
        (0, _) => "none was found, which does not prove that none exists",
        var (proved, open) => $"{proved:N0} proved impossible within the limits, and {open:N0} not found",
    };

    private string NameOf(Route route) => survey.Book.Cells[route.Source] switch
    {
        { IsStart: false } cell => cell.Name,
        { Identity.Pattern: var states } when states == network.Held => "a cell in any state",
        { Identity.Pattern.IsState: true } => "a cell in the given state",
        _ => "a cell in one of the initial states",
    };
}
