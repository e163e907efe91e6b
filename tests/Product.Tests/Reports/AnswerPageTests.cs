using PbnStac.Models;

namespace PbnStac.Product.Tests.Reports;

/// <summary>The pages that <c>plan</c> and <c>controls</c> write themselves.</summary>
public sealed class AnswerPageTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    // Death is forced by the loss of Shield. It is also certain with Stress on, but only because Clock must come round.
    private const string Survival = """
        targets, factors
        Signal, Signal
        Shield, Signal
        Killer, !Shield
        Stress, Stress
        Clock, !Clock
        Death, Death | Killer | (Stress & Clock)
        """;

    private static readonly string Myeloid = Repository.Example("myeloid.bnet");

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_click_on_a_set_draws_its_path_and_says_what_proves_it()
    {
        await using OpenReport report = await OpenAsync("controls", folder.Write("survival.bnet", Survival),
            "--to", "Death=1", "--forbid", "Death", "--max-genes", "1", "--perturbation", "temporary");

        Assert.Equal("Holding any one of 4 genes for a while is guaranteed to give a cell type with Death on.", await report.TextAsync("h1"));
        Assert.Equal(["Signal off", "Shield off", "Killer on", "Stress on"], await report.TextsAsync("#sets button"));
        Assert.Equal(["Signal off", "Shield off", "Killer on", "Death on"], await report.TextsAsync("#pathway .node text"));
        Assert.Equal(3, (await report.TextsAsync("#pathway .forced")).Length);
        Assert.DoesNotContain("exhaustive", await report.TextAsync("#why .caption"), StringComparison.Ordinal);

        await report.Page.ClickAsync("#sets button:last-of-type");
        Assert.Equal(["Stress on", "Death on"], await report.TextsAsync("#pathway .node text"));
        Assert.Empty(await report.TextsAsync("#pathway .forced"));
        Assert.Contains("The proof was by exhaustive reachability", await report.TextAsync("#why .caption"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Without_a_guaranteed_set_the_nearest_are_shown_and_nothing_is_explained()
    {
        await using OpenReport report = await OpenAsync("controls", Myeloid, "--to", "GATA1=1,EKLF=1", "--allow", "PU1", "--max-genes", "1");

        Assert.StartsWith("No set of up to 1 gene is guaranteed", await report.TextAsync("h1"), StringComparison.Ordinal);
        Assert.Contains("95% interval", await report.TextAsync("#sets td.evidence"), StringComparison.Ordinal);
        Assert.Empty(await report.TextsAsync("#why:not([hidden]), #sets button"));
    }

    [Theory]
    [InlineData("--from A5 --to A4", false)]
    [InlineData("--from A6 --to A3 --perturbation temporary", true)]
    [InlineData("--from A6 --to GFI1=1,PU1=1 --perturbation permanent", true)]
    [InlineData("--from any --to GATA1=1,EKLF=1 --perturbation temporary", true)]
    [InlineData("--from A5 --to A4 --schedule --max-genes 1 --max-steps 3 --forbid GATA1", false)]
    public async Task A_plan_s_page_has_the_steps_and_the_verdict_that_it_prints(string question, bool isExplained)
    {
        string[] arguments = ["plan", Myeloid, "--alternatives", "0", .. question.Split(' ')];
        Ran ran = await Tool.RunAsync([.. arguments, "--report", folder.PathOf("plan.html")]);
        await using OpenReport report = await browser.OpenAsync(folder.PathOf("plan.html"));

        static string[] Actions(string[] steps) => Array.FindAll(steps, line => line.StartsWith("Step", StringComparison.Ordinal));
        Assert.NotEmpty(await report.StepsAsync());
        Assert.Equal(Actions(Runs.StepsIn(ran.Out.Split('\n'))), Actions(await report.StepsAsync()));
        Assert.Contains((await report.TextsAsync("#protocol > .figures dd"))[0], ran.Out, StringComparison.Ordinal);
        Assert.Equal(isExplained, (await report.TextsAsync("#why:not([hidden]) .held")).Length > 0);
        Assert.DoesNotContain("Training", await report.TextsAsync("nav a"));
    }

    [Theory]
    [InlineData("measure-oscillating", "--from T=0 --to T=1 --allow U")]
    [InlineData("wait-phase", "--from T=0 --to T=1 --allow U")]
    [InlineData("twins", "--from A1 --to A2")]
    public async Task Oscillations_are_waited_for_and_told_apart_in_plan_s_words(string model, string question)
    {
        string file = Directory.GetFiles(Path.Combine(Repository.Root, "tests"), $"{model}.bnet", SearchOption.AllDirectories)[0];
        Ran ran = await Tool.RunAsync(["plan", file, "--alternatives", "0", "--report", folder.PathOf("plan.html"), .. question.Split(' ')]);
        await using OpenReport report = await browser.OpenAsync(folder.PathOf("plan.html"));

        Assert.NotEmpty(await report.StepsAsync());
        Assert.Equal(Runs.StepsIn(ran.Out.Split('\n')), await report.StepsAsync());
    }

    [Fact]
    public async Task Labels_and_file_names_stay_text()
    {
        const string Label = "</script><b id=x>{{data}}";
        string sbml = folder.PathOf("{{script}}&amp;.sbml");
        BooleanNetwork network = new([.. ModelFile.Parse(Survival).Network.Genes.Select(gene => gene with { Label = Label })]);
        ModelFile.Save(new LoadedModel(network, "", []), sbml);
        await using OpenReport report = await OpenAsync("controls", sbml, "--to", "Death=1", "--smallest");

        Assert.Equal(2, (await report.TextsAsync("script")).Length);
        Assert.Empty(await report.TextsAsync("#x"));
        Assert.Equal(Path.GetFileName(sbml), await report.TextAsync(".model b"));
        Assert.Contains($"Signal off ({Label})", await report.TextsAsync("#sets button"));
        Assert.Contains($"Death on ({Label})", await report.TextsAsync("#pathway title"));
    }

    [Theory]
    [InlineData("plan")]
    [InlineData("controls")]
    public async Task A_bad_name_for_the_report_is_refused_and_nothing_is_overwritten(string command)
    {
        string model = folder.Write("survival.bnet", Survival);
        Ran overwriting = await Tool.RunAsync(command, model, "--to", "Death=1", "--report", model);
        Ran nowhere = await Tool.RunAsync(command, model, "--to", "Death=1", "--report", folder.PathOf("absent/page.html"));

        Assert.Equal((2, 2), (overwriting.Code, nowhere.Code));
        Assert.Contains("ends in .html", overwriting.Error, StringComparison.Ordinal);
        Assert.Contains("its folder does not exist", nowhere.Error, StringComparison.Ordinal);
        Assert.Equal(Survival, File.ReadAllText(model));
    }

    private async Task<OpenReport> OpenAsync(params string[] arguments)
    {
        await Tool.RunAsync([.. arguments, "--report", folder.PathOf("page.html")]);
        return await browser.OpenAsync(folder.PathOf("page.html"));
    }
}
