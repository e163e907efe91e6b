using System.Text.Json.Nodes;
using PbnStac.Cli.Output;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Protocols;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Models;
using PbnStac.Reports.Data;
using PbnStac.Storage;

namespace PbnStac.Product.Tests.Reports;

/// <summary>The page shows the protocols that the command line prints.</summary>
public sealed class ProtocolTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("myeloid", 3)]
    [InlineData("myeloid", 1)]
    [InlineData("fate-switch", 2)]
    [InlineData("oscillator", 1)]
    public async Task Every_pair_shows_the_plan_of_the_command_line(string model, int maxFlips)
    {
        BooleanNetwork network = (model == "oscillator"
            ? ModelFile.Parse(Runs.Oscillator)
            : ModelFile.Load(Repository.Example($"{model}.bnet"))).Network;
        RunData run = Runs.Searched(network, new Limits { MaxFlips = maxFlips });
        Problem trained = run.Problem();
        await using OpenReport report = await browser.OpenAsync(await Runs.ReportAsync(run, folder, "--runs", "200"));

        var builder = new ProblemBuilder(network, trained.Limits, new AttractorOptions(), CancellationToken.None);
        Strategy strategy = OnePhaseEach.Of(run.Checkpoint.Strategy);
        int branching = 0;
        foreach (var (from, to) in trained.Attractors.SelectMany(from => trained.Attractors.Where(to => to != from).Select(to => (from.Id, to.Id))))
        {
            Problem asked = builder.Ask(trained, Selector.Parse(from, network), Selector.Parse(to, network));
            Plan plan = new PlanWriter(new PlanOptions { Alternatives = 0, Runs = 10, Threads = 1 })
                .Write(asked with { UsesPseudoAttractors = false }, strategy.Answering(asked, trained)!, CancellationToken.None)[0];
            await report.ChooseAsync(from, to);
            Assert.Equal(Runs.StepsIn(new PlanText(asked, [plan]).Lines()), await report.StepsAsync());
            if (plan.Advice is not null) Assert.Equal(plan.Advice, await report.TextAsync("#protocol .warning"));
            if (plan.Steps.Length > 1) branching++;
        }
        Assert.NotEqual(0, branching);
    }

    [Fact]
    public async Task A_question_shows_the_figures_and_alternatives_that_plan_prints()
    {
        await using OpenReport report = await browser.OpenAsync(await Runs.ReportAsync(Runs.Searched(Runs.Myeloid, to: "A4", from: "A5"), folder));
        string printed = (await Tool.RunAsync("plan", folder.Root)).Out;

        Assert.Equal(Runs.StepsIn(printed.Split('\n')), await report.StepsAsync());
        string[] figures = await report.TextsAsync("#protocol > .figures dd");
        Assert.Contains(figures[0] == "Guaranteed" ? "Guaranteed:" : $"Chance of success: {figures[0]} ", printed,
            StringComparison.Ordinal);
        Assert.Contains($"Interventions: {figures[1]} on average", printed, StringComparison.Ordinal);
        Assert.Equal($"A5 can be turned into A4, with {figures[1]} interventions on average.", await report.TextAsync("h1"));
        Assert.StartsWith("Alternative 1, without ", await report.TextAsync(".alternative > summary"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Sources_without_ids_get_names_and_a_command_that_gives_their_protocol()
    {
        RunData run = Runs.Searched(ModelFile.Parse(Runs.Oscillator).Network, new Limits { MaxFlips = 1 }, to: "Right=1");
        run = run with
        {
            Request = run.Request with
            {
                Problem = run.Request.Problem with
                {
                    Attractors = [],
                    HasAllFixedPoints = false,
                    IsComplete = false
                }
            }
        };
        await using OpenReport report = await browser.OpenAsync(await Runs.ReportAsync(run, folder, "--time", "20s"));

        string[] names = await report.TextsAsync("#source option");
        Assert.Equal(["S1", "S2", "S3", "S4", "S5", "S6"], names);
        int oscillating = Array.FindIndex(run.Request.Problem.Question!.Sources, source => source[0]);
        await report.ChooseAsync(names[oscillating]);
        JsonNode plan =
            (await Tool.RunAsync([.. (await report.TextAsync("#protocol pre")).Split(' ')[1..], "--alternatives", "0", "--json"])).Json["plans"]![0]!;
        Assert.Contains('*', (string)plan["source"]!);
        Assert.Equal(
            plan["steps"]!.AsArray().SelectMany(step => step!["flips"]!.AsArray()).Select(gene => (string)gene!),
            (await report.TextsAsync("#protocol .flip b")).Select(flip => flip.Split(' ')[0]));
    }

    [Fact]
    public async Task The_matrix_the_map_and_the_address_choose_a_pair()
    {
        await using OpenReport report = await browser.OpenAsync(await Runs.ReportAsync(Runs.Searched(Runs.Myeloid), folder), "#from=A2&to=A6");
        Assert.EndsWith("--from A2 --to A6", await report.TextAsync("#protocol pre"), StringComparison.Ordinal);

        // From A5 to A4 is the only way that takes 1.75 interventions.
        await (await report.Page.QuerySelectorAsync("xpath/.//*[@id='matrix']//*[text()='1.75']")).ClickAsync();
        Assert.Equal(Runs.StepsIn((await Tool.RunAsync("plan", folder.Root, "--from", "A5", "--to", "A4", "--alternatives", "0")).Out.Split('\n')),
            await report.StepsAsync());

        await (await report.Page.QuerySelectorAsync("xpath/.//*[@id='map']//*[text()='A1']")).ClickAsync();
        Assert.EndsWith("--from A1 --to A4", await report.TextAsync("#protocol pre"), StringComparison.Ordinal);
        Assert.Equal("#from=A1&to=A4", await report.Page.EvaluateExpressionAsync<string>("location.hash"));
    }

    [Fact]
    public void Calculated_lengths_and_gene_use_agree_with_simulation()
    {
        Survey survey = AllPairs.Survey(Runs.Searched(Runs.Myeloid), new PlanOptions { Threads = 1 }, CancellationToken.None);

        Assert.Equal(30, survey.Found.Length);
        Assert.All(survey.Found, route => Assert.Equal(route.Trials!.MeanLength!.Value, route.Calculated!.Value, tolerance: 0.06));
        Assert.Equal(survey.Overall!.All.MeanFlips()!.Value, GeneUse.Of(survey).Sum(use => use.On + use.Off), tolerance: 0.02);
    }
}
