using PbnStac.Control;
using PbnStac.Control.Strategies;
using PbnStac.Models;
using PbnStac.Models.Naming;
using PbnStac.Reports.Data;
using PbnStac.Storage;
using static PbnStac.Reports.Prose.Words;

namespace PbnStac.Reports.Prose;

/// <summary>What the run found, in plain words.</summary>
internal sealed class Answer(RunData run, Survey survey)
{
    // A protocol that arrives less often than this is not called a way without a caution.
    private const double Reliable = 0.9;

    private readonly BooleanNetwork network = survey.Problem.Network;
    private readonly Route[] found = survey.Found;
    private readonly int asked = survey.Routes.Length - survey.Count(Verdict.AlreadyThere);
    private readonly bool isQuestion = survey.Problem.Question is not null;

    private string Unit => isQuestion ? "source" : "pair";

    private string Goal => survey.Targets[0] is { Cell: null } markers ? "a" + markers.Name["any".Length..] : survey.Targets[0].Name;

    // One protocol's own runs are the figures that plan prints.
    private (double Success, double? Length, int Runs) Outcome => found is [{ Trials: { } only }] && isQuestion
        ? (only.Success.Estimate, only.MeanLength, only.Success.Runs)
        : (1 - survey.Overall.Reachable.FailureRate(), survey.Overall.Reachable.MeanLength(), survey.Overall.Reachable.Runs);

    public string Subtitle() => $"{(network.IsProbabilistic ? "Probabilistic Boolean" : "Boolean")} network of {Count(network.Size, "gene")}";

    public string Headline()
    {
        if (asked == 0)
            return isQuestion
                ? $"Nothing needs to be done: every source is already {Goal}."
                : "There is no pair of cell types to reprogram within the limits.";
        if (found.Length == 0)
        {
            string what = isQuestion ? $"reach {Goal}" : "turn one cell type into another";
            return survey.Count(Verdict.ProvedImpossible) == asked
                ? $"It is impossible to {what} within the limits."
                : $"No way was found to {what}.";
        }

        string effort =
            Outcome.Length switch { null => "", 1 => ", with one intervention", double mean => $", with {mean:0.00} interventions on average" };
        if (Outcome.Success < 0.99) effort += $"{(effort.Length > 0 ? " and" : ", with")} a {Percent(Outcome.Success)} chance of success";
        if (!isQuestion)
        {
            return found.Length == asked
                ? $"Each of the {survey.Targets.Length} cell types can be turned into {(survey.Targets.Length == 2 ? "the" : "every")} other{effort}."
                : $"A way was found for {found.Length:N0} of the {asked:N0} changes between {survey.Targets.Length} cell types{effort}.";
        }
        if (found.Length < asked) return $"From {found.Length:N0} of {asked:N0} sources, a way was found to {Goal}{effort}.";
        string sources = asked == 1 ? NameOf(found[0]) : $"{(asked == 2 ? "Both" : $"All {asked:N0}")} source cell types";
        return $"{sources} can be turned into {Goal}{effort}.";
    }

    public IEnumerable<string> Details()
    {
        List<string> sentences = [];
        if (found is [Route only] && isQuestion)
        {
            int[][] guide = survey.Book.Guides[only.Guide];
            string flips =
                List(survey.Book.Steps[guide[0][0]].Flips.Select(flip => Markers.Switched(flip.Gene.Index, flip.On, network)), Limits.MostFlips);
            sentences.Add(!survey.Book.Cells[only.Source].Identity.Pattern.IsState
                ? $"{NameOf(only)} oscillates; the protocol below says when to intervene."
                : guide is [[_, ProtocolBook.Arrived]] ? $"Switch {flips}."
                : $"Begin by switching {flips}; the protocol below says how to go on.");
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

        yield return "A cell type is an attractor of the model. An intervention switches "
            + $"{(survey.Problem.Limits.MaxFlips == 1 ? "one gene" : $"up to {survey.Problem.Limits.MaxFlips} genes")} once; "
            + "nothing is held, and the cell then settles. Chances are those of the model, not of a real cell.";
    }

    public IEnumerable<string> Cautions()
    {
        if (!run.Request.Settings.Searches)
            yield return "This run was made without the search, so it holds no protocols. Only the neural network's figures mean anything.";
        else if (!run.Checkpoint.IsSearchDone)
            yield return "This run is unfinished: the search had not ended, and this is its best so far. "
                + "The command pbnstac plan searches again, and may find other and better protocols.";
        else if (run.Result is not { IsFinished: true })
            yield return "This run is unfinished: the search had ended, so the protocols stand, but the neural network was still learning.";
        if (survey.Problem.Question is { HasAllSources: false })
            yield return $"These {survey.Routes.Length:N0} sources are a sample of more. Narrow --from, or raise --max-sources.";
        if (found.Count(route => route.Trials!.Success.High < Reliable) is > 0 and int weak && found.Length > 1)
            yield return $"For {Count(weak, Unit)} the protocol succeeds less than {100 * Reliable:0}% of the time. "
                + "Check the chance of the one that you need.";
        if (run.Result?.Network is { } alone && alone.All.Successes() > alone.Reachable.Successes())
            yield return "The neural network alone sometimes arrived where the search has no protocol, "
                + $"so more {Unit}s have a way than are shown. Train for longer.";
        if (found.Any(route => route.Trials!.Avoided > 0))
            yield return "In some runs the cell rested in a type that was to be avoided. Each protocol says how often.";
        if (run.Request.Settings.Preset == Preset.Paper && run.Result?.Network.All is Tally paper)
        {
            yield return "The paper's method is the neural network alone: "
                + $"{(paper.MeanLength() is double mean ? $"{mean:0.00} interventions on average, with " : "")}{Percent(paper.FailureRate())} "
                + "failures. "
                + "The protocols in this report, and the answer above, come from the search that ran beside it.";
        }
    }

    public IEnumerable<(string, string)> Figures()
    {
        if (!isQuestion) yield return ("cell types", $"{survey.Book.Cells.Length:N0}");
        if (asked > 1) yield return ($"{Unit}s with a protocol", $"{found.Length:N0} of {asked:N0}");
        if (found.Length == 0) yield break;
        if (Outcome.Length is double length) yield return ("interventions on average", $"{length:0.00}");
        yield return ($"success in {Outcome.Runs:N0} simulated runs{(found.Length < asked ? " of those" : "")}", Percent(Outcome.Success));
    }

    private string Lacking() => (survey.Count(Verdict.ProvedImpossible), survey.Count(Verdict.NotFound)) switch
    {
        (_, 0) => "it is proved that none exists within the limits",
        (0, _) => "none was found, which does not prove that none exists",
        var (proved, open) => $"{proved:N0} proved impossible within the limits, and {open:N0} not found",
    };

    private string NameOf(Route route) => survey.Book.Cells[route.Source].Name;
}
