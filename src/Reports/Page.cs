using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using PbnStac.Reports.Data;

namespace PbnStac.Reports;

/// <summary>Puts the template, styles, scripts and data into one file.</summary>
internal static partial class Page
{
    // In the order that they need each other.
    private static readonly string[] Scripts =
        ["data.js", "drawing.js", "heatmap.js", "layout.js", "map.js", "matrix.js", "protocol.js", "charts.js", "training.js", "main.js"];

    // The default encoder escapes < and >, so no text can close the element that holds the data.
    private static readonly JsonSerializerOptions Json = new() { PropertyNamingPolicy = JsonNamingPolicy.CamelCase };

    public static string Fill(PageData data, Dictionary<string, Markup> texts)
    {
        string script = "'use strict';\n" + string.Concat(Scripts.Select(Asset));

        // One pass, so that what is put in is never taken for a slot.
        return Slot().Replace(Asset("report.html"), slot => slot.Groups[1].Value switch
        {
            "style" => Asset("report.css"),
            "script" => script,
            "hash" => Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script))),
            "data" => JsonSerializer.Serialize(data, Json),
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
