using PbnStac.Reports.Data;
using PbnStac.Storage;
using static PbnStac.Reports.Prose.Words;

namespace PbnStac.Reports.Prose;

/// <summary>What a reader must know about the run that a report is of.</summary>
internal static class RunCautions
{
    public static IEnumerable<string> Of(RunData run, Survey survey)
    {
        if (run.Request.IsSampled)
            yield return "This run was trained on sampled pairs, and the protocol here is for one random pair. For yours, use pbnstac plan. "
                + "The figures on lengths and training are those of pairs that training never saw.";
        if (survey.IsSearchedAgain)
        {
            if (run.Result is not { IsFinished: true }) yield return "This run is unfinished. The protocols stand: they come from a new search.";
            yield break;
        }

        if (!run.Request.Settings.Searches)
            yield return "This run was made without the search, so it holds no protocols. Only the neural network's figures mean anything.";
        else if (!run.Checkpoint.IsSearchDone)
            yield return "This run is unfinished: the search had not ended, and this is its best so far. "
                + "The command pbnstac plan searches again, and may find other and better protocols.";
        else if (run.Result is not { IsFinished: true })
            yield return "This run is unfinished: the search had ended, so the protocols stand, but the neural network was still learning.";
        if (run.Result?.Network is not { } alone) yield break;

        if (alone.All.Successes() > alone.Reachable.Successes())
            yield return "The neural network alone sometimes arrived where the search has no protocol, "
                + "so there are more ways than are shown. Train for longer.";
        if (run.Request.Settings.Preset == Preset.Paper)
        {
            string length = alone.All.MeanLength() is double mean ? $"{mean:0.00} interventions on average, with " : "";
            yield return $"The paper's method is the neural network alone: {length}{Percent(alone.All.FailureRate(), alone.All.Runs)} failures. "
                + "The protocols in this report, and the answer above, come from the search that ran beside it.";
        }
    }
}
