using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace PbnStac.Reports;

/// <summary>Puts a template, the styles, scripts and data into one file.</summary>
/// <param name="body">The template of what stands between the answer and the evidence.</param>
/// <param name="scripts">In the order that they need each other.</param>
internal sealed partial class Page(string body, string[] scripts)
{
    // The default encoder escapes < and >, so no text can close the element that holds the data.
    private static readonly JsonSerializerOptions Json = new() { PropertyNamingPolicy = JsonNamingPolicy.CamelCase };

    public static Page Protocols { get; } = new("protocols.html",
        ["basics.js", "data.js", "drawing.js", "heatmap.js", "layout.js", "map.js", "matrix.js", "pathway.js", "protocol.js", "charts.js",
            "training.js", "main.js"]);

    public static Page Controls { get; } = new("controls.html", ["basics.js", "drawing.js", "pathway.js", "controls.js"]);

    public static Page Screen { get; } = new("screen.html", ["basics.js", "drawing.js", "screen-rows.js", "screen-pairs.js", "screen.js"]);

    public string Fill<TData>(TData data, Dictionary<string, Markup> texts)
    {
        string script = "'use strict';\n" + string.Concat(scripts.Select(Asset));
        string template = Asset("report.html").Replace("{{body}}", Asset(body), StringComparison.Ordinal);

        // One pass, so that what is put in is never taken for a slot.
        return Slot().Replace(template, slot => slot.Groups[1].Value switch
        {
            "style" => Asset("report.css"),
            "script" => script,
            "hash" => Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script))),
            "data" => JsonSerializer.Serialize(data, Json),
            "version" => typeof(Page).Assembly.GetName().Version!.ToString(3),
            string name => texts[name].ToString(),
        });
    }

    // Browsers hash a script with its line ends as \n.
    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    [GeneratedRegex(@"\{\{(\w+)\}\}")]
    private static partial Regex Slot();
}
