using PbnStac.Control;
using PbnStac.Reports.Data;
using PbnStac.Reports.Prose;
using PbnStac.Storage;

namespace PbnStac.Reports;

/// <summary>A run as one web page that needs no network.</summary>
/// <param name="Answer">The page's first sentence.</param>
/// <param name="Html">The page.</param>
internal sealed record Report(string Answer, string Html)
{
    /// <param name="run">A run, finished or not.</param>
    /// <param name="folder">Where it is, as the user named it.</param>
    /// <param name="options">How to check the protocols in fresh runs.</param>
    /// <param name="stop">Cuts short those runs, the proofs and the alternatives.</param>
    public static Report Of(RunData run, string folder, PlanOptions options, CancellationToken stop)
    {
        Survey survey = run.Request.Problem.Question is null ? AllPairs.Survey(run, options, stop) : OneQuestion.Survey(run, options, stop);
        var answer = new Answer(run, survey);
        return new(answer.Headline(), Page.Fill(PageData.Of(run, survey, folder), new()
        {
            ["model"] = Markup.Of(run.Request.ModelName),
            ["subtitle"] = Markup.Of(answer.Subtitle()),
            ["headline"] = Markup.Of(answer.Headline()),
            ["details"] = Markup.Each("p", answer.Details()),
            ["cautions"] = Markup.Each("p", answer.Cautions()),
            ["figures"] = Markup.Terms(answer.Figures()),
            ["proved"] = Markup.Each("li", Evidence.Proved(survey)),
            ["estimated"] = Markup.Each("li", Evidence.Estimated(run, survey)),
            ["command"] = Markup.Of(Recipe.Command(run)),
            ["facts"] = Markup.Terms(Recipe.Facts(run)),
            ["settings"] = Markup.Terms(Recipe.Settings(run)),
            ["version"] = Markup.Of(typeof(Report).Assembly.GetName().Version!.ToString(3)),
        }));
    }
}
