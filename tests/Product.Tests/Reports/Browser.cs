using System.Collections.Concurrent;
using PuppeteerSharp;

namespace PbnStac.Product.Tests.Reports;

/// <summary>One headless Chromium for a class of tests, started when the first needs it.</summary>
public sealed class Browser : IAsyncDisposable
{
    private IBrowser? chromium;

    internal async Task<OpenReport> OpenAsync(string file, string fragment = "")
    {
        chromium ??= await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Repository.Program("chromium"),
            Headless = true,
            Timeout = 120_000,
            DefaultViewport = new ViewPortOptions { Width = 1240, Height = 900 },

            // Chromium's sandbox does not start as root.
            Args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>()],
        });
        var report = new OpenReport(await chromium.NewPageAsync());
        await report.Page.GoToAsync(new Uri(file).AbsoluteUri + fragment, timeout: 120_000);
        return report;
    }

    public ValueTask DisposeAsync() => chromium?.DisposeAsync() ?? ValueTask.CompletedTask;
}

/// <summary>A report in the browser. Closing it fails the test if the page complained, or asked for anything but itself.</summary>
internal sealed class OpenReport : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> complaints = [], requests = [];

    public OpenReport(IPage page)
    {
        Page = page;
        page.Console += (_, said) => complaints.Enqueue(said.Message.Text);
        page.PageError += (_, error) => complaints.Enqueue(error.Message);
        page.Request += (_, sent) => requests.Enqueue(sent.Request.Url);
    }

    public IPage Page { get; }

    public Task<string[]> TextsAsync(string selector) =>
        Page.EvaluateFunctionAsync<string[]>("selector => [...document.querySelectorAll(selector)].map(element => element.textContent)", selector);

    public async Task<string> TextAsync(string selector) => string.Join("\n", await TextsAsync(selector));

    /// <summary>Picks a pair from the two lists; a question has only one target.</summary>
    public Task ChooseAsync(string source, string? target = null) => Page.EvaluateFunctionAsync("""
        (...names) => ['source', 'target'].forEach((id, i) => {
          const list = document.getElementById(id);
          if (names[i]) list.value = [...list.options].find(option => option.text === names[i]).value;
          list.dispatchEvent(new Event('change'));
        })
        """, source, target ?? "");

    /// <summary>The main protocol on show, read off the page in the words of the command line.</summary>
    public Task<string[]> StepsAsync() => Page.EvaluateExpressionAsync<string[]>("""
        [...document.querySelectorAll('#protocol .step:not(.alternative .step)')].flatMap(step => {
          const texts = (within, selector) => [...within.querySelectorAll(selector)].map(element => element.textContent);
          const verb = step.querySelector('.action').firstChild.data.trim().toLowerCase();
          return [
            `${texts(step, 'h3')}: ${[verb, texts(step, '.flip b').join(', '), ...texts(step, '.duration')].join(' ')}.`,
            ...texts(step, '.measure').map(genes => `Let the cell settle, then measure ${genes}:`),
            ...texts(step, '.watch'),
            ...[...step.querySelectorAll('tbody tr')].map(row => texts(row, 'td'))
              .map(([share, cells, seen, next]) => [share, cells.replace(' …', ''), seen, '->', next].filter(Boolean).join(' ')),
          ];
        })
        """);

    public async ValueTask DisposeAsync()
    {
        string[] figures = await Page.EvaluateExpressionAsync<string[]>("[...document.querySelectorAll('header, main')].map(part => part.innerHTML)");
        await Page.DisposeAsync();
        Assert.Empty(complaints);
        Assert.StartsWith("file:", Assert.Single(requests, url => !url.StartsWith("data:", StringComparison.Ordinal)), StringComparison.Ordinal);
        Assert.All(figures, html => Assert.DoesNotMatch(@"\b(NaN|undefined|Infinity)\b", html));
    }
}
