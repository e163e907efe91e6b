using PbnStac.Control;
using PbnStac.Control.Holds;
using PbnStac.Control.Problems;
using PbnStac.Control.Screens;
using PbnStac.Models;
using PbnStac.Reports.Data;
using PbnStac.Reports.Prose;
using PbnStac.Storage;

namespace PbnStac.Reports;

/// <summary>The command that a report answers.</summary>
/// <param name="ModelName">The model's file, without its folder.</param>
/// <param name="Arguments">What followed <c>pbnstac</c>.</param>
internal sealed record ReportRequest(string ModelName, IReadOnlyList<string> Arguments);

/// <summary>A result as one web page that needs no network.</summary>
/// <param name="Answer">The page's first sentence.</param>
/// <param name="Html">The page.</param>
internal sealed record Report(string Answer, string Html)
{
    /// <param name="run">A run, finished or not.</param>
    /// <param name="folder">Where it is, as the user named it.</param>
    /// <param name="beside">Other runs, for the training curves.</param>
    /// <param name="options">How to check the protocols in fresh runs.</param>
    /// <param name="stop">Cuts short those runs, the proofs and the alternatives.</param>
    public static Report Of(RunData run, string folder, ComparedRun[] beside, PlanOptions options, CancellationToken stop)
    {
        Survey survey = run.Request switch
        {
            { IsSampled: true } => ExamplePair.Survey(run, options, stop),
            { Problem.Question: null } => AllPairs.Survey(run, options, stop),
            _ => OneQuestion.Survey(run, options, stop),
        };
        PageData data = PageData.Of(run, survey, folder) with { Beside = beside };
        return Of(new ReportRequest(run.Request.ModelName, run.Request.Command), survey, data, run);
    }

    /// <summary>The plans for a question, one for each of its origins.</summary>
    public static Report Of(ReportRequest request, Problem problem, IReadOnlyList<Plan> plans)
    {
        Survey survey = OneQuestion.Survey(problem, plans);
        return Of(request, survey, PageData.Of(survey), run: null);
    }

    /// <param name="request">The command.</param>
    /// <param name="list">The sets that <c>controls</c> found.</param>
    /// <param name="limits">What they were allowed.</param>
    /// <param name="source">Where the cells begin, for people.</param>
    /// <param name="cautions">What the command warned of.</param>
    public static Report Of(ReportRequest request, ControlList list, Limits limits, string source, IEnumerable<string> cautions)
    {
        var answer = new ControlsAnswer(list, source);
        BooleanNetwork network = list.Question.Network.Source;
        return new(answer.Headline(), Page.Controls.Fill(ControlsData.Of(list, showsCosts: !limits.Costs.IsEmpty), new()
        {
            ["model"] = Markup.Of(request.ModelName),
            ["subtitle"] = Markup.Of(Words.KindOfModel(network)),
            ["headline"] = Markup.Of(answer.Headline()),
            ["details"] = Markup.Each("p", answer.Details()),
            ["cautions"] = Markup.Each("p", cautions),
            ["figures"] = Markup.Terms(answer.Figures()),
            ["proved"] = Claims(answer.Proved()),
            ["estimated"] = Claims(answer.Estimated()),
            ["command"] = Markup.Of(Recipe.Command(request.Arguments)),
            ["facts"] = Markup.Terms(Recipe.Facts(request.ModelName, network, limits)),
            ["settings"] = Markup.Terms([]),
        }));
    }

    public static Report Of(ReportRequest request, ScreenResult screen)
    {
        var answer = new ScreenAnswer(screen);
        BooleanNetwork network = screen.Question.Network;
        return new(answer.Headline(), Page.Screen.Fill(ScreenData.Of(screen, answer), new()
        {
            ["model"] = Markup.Of(request.ModelName),
            ["subtitle"] = Markup.Of(Words.KindOfModel(network)),
            ["headline"] = Markup.Of(answer.Headline()),
            ["details"] = Markup.Each("p", answer.Details()),
            ["cautions"] = Markup.Each("p", answer.Cautions()),
            ["figures"] = Markup.Terms(answer.Figures()),
            ["proved"] = Claims(answer.Proved()),
            ["estimated"] = Claims(answer.Estimated()),
            ["command"] = Markup.Of(Recipe.Command(request.Arguments)),
            ["facts"] = Markup.Terms(Recipe.Facts(request.ModelName, network, screen.Question.Options.Limits with { Costs = [] })),
            ["settings"] = Markup.Terms([]),
        }));
    }

    private static Markup Claims(IEnumerable<string> claims) => Markup.Each("li", claims.DefaultIfEmpty("Nothing."));

    private static Report Of(ReportRequest request, Survey survey, PageData data, RunData? run)
    {
        var answer = new Answer(survey);
        Problem problem = survey.Problem;
        IEnumerable<(string, string)> facts = Recipe.Facts(request.ModelName, problem.Network, problem.Limits);
        return new(answer.Headline(), Page.Protocols.Fill(data, new()
        {
            ["model"] = Markup.Of(request.ModelName),
            ["subtitle"] = Markup.Of(Words.KindOfModel(problem.Network)),
            ["headline"] = Markup.Of(answer.Headline()),
            ["details"] = Markup.Each("p", answer.Details()),
            ["cautions"] = Markup.Each("p", run is null ? answer.Cautions() : RunCautions.Of(run, survey).Concat(answer.Cautions())),
            ["figures"] = Markup.Terms(answer.Figures()),
            ["proved"] = Claims(Evidence.Proved(survey)),
            ["estimated"] = Claims(Evidence.Estimated(survey)),
            ["command"] = Markup.Of(Recipe.Command(request.Arguments)),
            ["facts"] = Markup.Terms(run is null ? facts : facts.Concat(Recipe.Training(run))),
            ["settings"] = Markup.Terms(run is null ? [] : Recipe.Settings(run)),
        }));
    }
}
