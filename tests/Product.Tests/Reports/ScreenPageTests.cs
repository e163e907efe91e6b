using PbnStac.Models;

namespace PbnStac.Product.Tests.Reports;

public sealed class ScreenPageTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private const string Shields = "targets, factors\nA, A\nB, B\nDeath, !A & !B\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_click_on_the_heat_map_compares_a_pair_with_its_genes()
    {
        await using OpenReport report = await OpenAsync(folder.Write("shields.bnet", Shields), "--to", "Death=1", "--forbid", "Death");
        Assert.Matches(@"^Holding A off, B off takes the share of cells with Death on from 2\d% to 100%\.$", await report.TextAsync("h1"));
        Assert.Equal(["untreated", "A off, B off"], (await report.TextsAsync("#bars .name"))[..2]);
        Assert.Empty(await report.TextsAsync("#pair:not([hidden])"));

        // The most synergistic pair has the first two rows and columns, so it lies right of the first square on the diagonal.
        decimal[] point = await report.Page.EvaluateExpressionAsync<decimal[]>("""
            (square => {
              square.scrollIntoView({ block: 'center', behavior: 'instant' });
              const { x, y, width } = square.getBoundingClientRect();
              return [x + 1.5 * width, y + 0.5 * width];
            })(document.querySelector('#pair-map .single'))
            """);
        await report.Page.Mouse.ClickAsync(point[0], point[1]);
        Assert.Equal(["untreated", "A off", "B off", "A off, B off"], await report.TextsAsync("#pair:not([hidden]) td:first-child"));
        Assert.Matches(@"100%\n.*\n\+[45]\d points", await report.TextAsync("#pair tr:last-child td"));
        Assert.Equal(2, (await report.TextsAsync("#pair-map .chosen")).Length);
    }

    [Fact]
    public async Task Names_stay_text_and_singles_have_no_heat_map()
    {
        const string Label = "</script><b/id=x>";
        BooleanNetwork network =
            new([.. ModelFile.Parse(Shields).Network.Genes.Select(gene => gene.Name == "A" ? gene with { Label = Label } : gene)]);
        ModelFile.Save(new LoadedModel(network, "", []), folder.PathOf("m.sbml"));
        await using OpenReport report = await OpenAsync(folder.PathOf("m.sbml"), "--to", "Death=1", "--max-genes", "1", "--minimize", "A");

        Assert.Equal(2, (await report.TextsAsync("script")).Length);
        Assert.Empty(await report.TextsAsync("#x, #pairs:not([hidden])"));
        Assert.Equal(1 + 6, (await report.TextsAsync("#bars .name")).Length);
    }

    private async Task<OpenReport> OpenAsync(params string[] arguments)
    {
        await Tool.RunAsync(["screen", .. arguments, "--report", folder.PathOf("page.html")]);
        return await browser.OpenAsync(folder.PathOf("page.html"));
    }
}
