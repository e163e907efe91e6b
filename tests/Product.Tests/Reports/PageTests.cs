using System.Text.Json.Nodes;
using System.Xml.Linq;
using PbnStac.Control;
using PbnStac.Models;
using PbnStac.Reports;
using PbnStac.Storage;

namespace PbnStac.Product.Tests.Reports;

/// <summary>The page as a whole, and the command that writes it.</summary>
public sealed class PageTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Infer_train_plan_and_report_run_in_a_row()
    {
        string model = folder.PathOf("synthetic.bnet"), run = folder.PathOf("run");
        Assert.Equal(0, (await Tool.RunAsync("infer", Repository.Example("synthetic-expression.csv"), "--out", model)).Code);
        JsonNode trained = (await Tool.RunAsync("train", model, "--out", run, "--setting", "max_updates=200", "--json")).Json;
        Ran plan = await Tool.RunAsync("plan", run, "--from", "A1", "--to", "A8", "--alternatives", "0");
        Ran written = await Tool.RunAsync("report", run);
        Assert.Equal((0, 0, ""), (plan.Code, written.Code, written.Error));

        await using OpenReport report = await browser.OpenAsync(Path.Combine(run, "report.html"));
        string headline = await report.TextAsync("h1");
        Assert.StartsWith("Each of the 8 cell types can be turned into every other", headline, StringComparison.Ordinal);
        Assert.StartsWith(headline, written.Out, StringComparison.Ordinal);
        Assert.Contains($"{(double)trained["refined"]!["mean_length"]!:0.00}", await report.TextsAsync("header dd"));
        Assert.Empty(await report.TextsAsync("header > .cautions p"));
        Assert.Equal(6, (await report.TextsAsync("figure > svg")).Length);
        Assert.StartsWith($"pbnstac train {model} --out {run} --setting max_updates=200",
            await report.TextAsync("#repeat pre"), StringComparison.Ordinal);

        await report.ChooseAsync("A1", "A8");
        Assert.NotEmpty(await report.StepsAsync());
        Assert.Equal(Runs.StepsIn(plan.Out.Split('\n')), await report.StepsAsync());
    }

    [Fact]
    public async Task Labels_and_file_names_stay_text_in_the_page_and_in_saved_figures()
    {
        string[] labels = ["<script>", "</script><b id=x>", "<!-- {{data}} &amp;"];
        string sbml = folder.PathOf("model.sbml");
        ModelFile.Save(
            new LoadedModel(new BooleanNetwork([.. Runs.Myeloid.Genes.Select((gene, i) => gene with { Label = labels[i % 3] })]), "", []), sbml);
        RunData run = Runs.Searched(ModelFile.Load(sbml).Network);
        run = run with { Request = run.Request with { ModelName = "</title><b id=x>{{script}}.sbml", Command = ["train", "<script>.sbml"] } };
        await using OpenReport report = await browser.OpenAsync(await Runs.ReportAsync(run, folder), "#from=A5&to=A3");

        Assert.Equal(2, (await report.TextsAsync("script")).Length);
        Assert.Empty(await report.TextsAsync("#x"));
        Assert.Equal(run.Request.ModelName, await report.TextAsync(".model b"));
        Assert.Equal("pbnstac train '<script>.sbml'", await report.TextAsync("#repeat pre"));
        Assert.Contains("GATA1 off (</script><b id=x>)", await report.TextsAsync(".flip"));

        string[] saved = await report.Page.EvaluateExpressionAsync<string[]>("""
            const files = [], create = URL.createObjectURL;
            URL.createObjectURL = file => (files.push(file), create(file));
            HTMLAnchorElement.prototype.click = () => {};
            document.querySelectorAll('.save').forEach(button => button.click());
            Promise.all(files.map(file => file.text()))
            """);
        XElement[] figures = Array.ConvertAll(saved, XElement.Parse);
        Assert.Equal(5, figures.Length);
        Assert.All(figures, figure => Assert.Equal("{http://www.w3.org/2000/svg}svg", figure.Name));
        Assert.Contains(figures[0].Descendants(), text => text.Value == "EKLF (<script>)");
    }

    [Fact]
    public async Task An_unfinished_run_says_so_and_its_boosts_are_marked()
    {
        RunData run = Runs.Searched(Runs.Myeloid);
        HistoryPoint[] history = [new(100, 1, 0.5, 0.2, 4, 0, null, null), new(200, 2, double.NaN, 0.3, 5, 1, null, null),
            new(300, 3, 0.1, 0.2, 5, 1, null, null), new(400, 4, 0.1, 0.3, 6, 2, null, null)];
        await using OpenReport report = await browser.OpenAsync(
            await Runs.ReportAsync(run with { Checkpoint = run.Checkpoint with { IsSearchDone = false, History = history } }, folder));

        Assert.Contains("unfinished: the search had not ended", await report.TextAsync("header > .cautions"), StringComparison.Ordinal);

        // Two boosts, in the panels of loss, exploration and attractors.
        Assert.Equal(2 * 3, (await report.TextsAsync("#curves .boost")).Length);
        Assert.Contains("2 times", await report.TextAsync("#training .caption"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Other_runs_are_drawn_beside_the_curves_and_named_by_what_differs()
    {
        RunData run = Runs.Searched(Runs.Myeloid);
        HistoryPoint[] history = [new(100, 1, 0.5, 0.2, 4, 0, 2, 0.5), new(200, 2, 0.4, 0.3, 5, 1, 1.5, 0.1)];
        run = run with { Checkpoint = run.Checkpoint with { History = history } };
        using ScratchFolder again = new(), unboosted = new(), unrelated = new();
        RunFolder.Save(again.Root, run with { Request = run.Request with { Settings = new() { Seed = 2 } } });
        RunFolder.Save(unboosted.Root, run with { Request = run.Request with { Settings = new() { Seed = 2, BoostedEpsilon = 0 } } });
        RunFolder.Save(unrelated.Root, Runs.Searched(Runs.Myeloid, new Limits { MaxFlips = 1 }));
        string page = await Runs.ReportAsync(run, folder, "--beside", again.Root, "--beside", unboosted.Root);
        Ran refused = await Tool.RunAsync("report", folder.Root, "--beside", unrelated.Root);
        Assert.Contains("cannot be compared", refused.Error, StringComparison.Ordinal);

        await using OpenReport report = await browser.OpenAsync(page);
        Assert.Equal(2 * 5, (await report.TextsAsync("#curves .other")).Length);
        Assert.Equal(["this run's settings", "boosted_epsilon=0"], (await report.TextsAsync("#curves text"))[^2..]);
    }

    [Fact]
    public async Task Limits_and_impossible_pairs_are_stated()
    {
        // A cannot change, so of the three types left only the two with A off can be turned into each other.
        BooleanNetwork network = ModelFile.Parse("targets, factors\nA, A\nB, B\n").Network;
        RunData run = Runs.Searched(network, new Limits { Forbidden = [network.Find("A")], Avoid = [Pattern.Parse("11")] });
        await using OpenReport report = await browser.OpenAsync(await Runs.ReportAsync(run, folder), "#from=A1&to=A3");

        Assert.Equal("A way was found for 2 of the 6 changes between 3 cell types, with one intervention.", await report.TextAsync("h1"));
        Assert.StartsWith("Proved impossible", await report.TextAsync("#protocol .warning"), StringComparison.Ordinal);
        Assert.Contains("For 4 pairs, no protocol within the limits has any chance.", await report.TextsAsync("#evidence div:first-child li"));
        Assert.Contains("Never switchedA", await report.TextsAsync(".facts div"));
        Assert.Contains("Avoidedcell types with A on and B on at any moment", await report.TextsAsync(".facts div"));
    }

    [Theory]
    [InlineData("A=1", "A=0", "It is impossible to reach a cell type with A on within the limits.")]
    [InlineData("A=1", "A=1", "Nothing needs to be done: every source is already a cell type with A on.")]
    public async Task A_question_without_any_protocol_has_a_plain_answer(string to, string from, string answer)
    {
        BooleanNetwork network = ModelFile.Parse("targets, factors\nA, A\nB, B\n").Network;
        await using OpenReport report =
            await browser.OpenAsync(await Runs.ReportAsync(Runs.Searched(network, new Limits { Forbidden = [network.Find("A")] }, to, from), folder));

        Assert.Equal(answer, await report.TextAsync("h1"));
        Assert.Empty(await report.StepsAsync());
    }

    [Fact]
    public async Task Bad_input_is_named_and_nothing_is_overwritten()
    {
        string model = folder.Write("model.bnet", Runs.Oscillator);
        Ran[] refused = [await Tool.RunAsync("report", folder.Root), await Tool.RunAsync("report", model),
            await Tool.RunAsync("report", folder.Root, "--out", model)];

        Assert.All(refused, ran => Assert.Equal((2, ""), (ran.Code, ran.Out)));
        Assert.All(refused.Zip(["is not a run folder", "pbnstac train", "ends in .html"]),
            pair => Assert.Contains(pair.Second, pair.First.Error, StringComparison.Ordinal));
        Assert.Equal(Runs.Oscillator, File.ReadAllText(model));
    }

    [Fact]
    public void Reports_do_not_use_TorchSharp() =>
        Assert.DoesNotContain(typeof(Report).Assembly.GetReferencedAssemblies(), name => name.Name == "TorchSharp");
}
