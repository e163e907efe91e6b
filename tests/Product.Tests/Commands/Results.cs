using System.Text.Json.Nodes;

namespace PbnStac.Product.Tests.Commands;

/// <summary>Reads what commands print.</summary>
internal static class Results
{
    public static string Myeloid => Repository.Example("myeloid.bnet");

    /// <summary>Training settings for tests that need a run, but no good network.</summary>
    public static string[] Brief => ["--setting", "max_updates=200", "--setting", "hidden=32"];

    public static JsonNode At(this JsonNode node, params string[] path) =>
        path.Aggregate(node, (here, key) => (here is JsonArray ? here[int.Parse(key, null)] : here[key])
            ?? throw new KeyNotFoundException($"There is no '{key}' in {here}."));

    public static double Number(this JsonNode node, params string[] path) => (double)node.At(path);

    public static JsonNode[] Items(this JsonNode node, params string[] path) => [.. node.At(path).AsArray().OfType<JsonNode>()];

    public static string[] Texts(this JsonNode node, params string[] path) => Array.ConvertAll(node.Items(path), item => item.ToString());

    /// <summary>The command must have given one line on standard error, and no result.</summary>
    public static void AssertRefused(this Ran ran, params string[] causes)
    {
        Assert.True(ran is { Code: 2, Out: "" }, $"Exit code {ran.Code}: {ran.Out}{ran.Error}");
        string message = Assert.Single(ran.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.StartsWith("error: ", message, StringComparison.Ordinal);
        Assert.All(causes, cause => Assert.Contains(cause, message, StringComparison.Ordinal));
    }
}
