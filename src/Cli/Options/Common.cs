using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using PbnStac.Models;

namespace PbnStac.Cli.Options;

/// <summary>The options that mean the same in every command.</summary>
internal static class Common
{
    public const ulong DefaultSeed = 1;

    public static Option<bool> Json { get; } = new("--json") { Description = "Write the result as one JSON object." };

    public static Option<ulong> Seed { get; } = new("--seed")
    {
        Description = "Seeds all random numbers.",
        HelpName = "N",
        DefaultValueFactory = _ => DefaultSeed,
        CustomParser = result => ulong.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out ulong seed)
            ? seed
            : Refuse<ulong>(result, "--seed", "a whole number of 0 or more"),
    };

    public static Option<int> Threads { get; } = Count<int>("--threads", "The cores to use; by default all.", 1, 1024);

    public static Option<TimeSpan?> Time { get; } = new("--time")
    {
        Description = "Bounds the whole command (90s, 5m, 2h), which then gives its best so far.",
        HelpName = "T",
        CustomParser = result => ParseTime(result.Tokens[0].Value)
            ?? Refuse<TimeSpan?>(result, "--time", "a time of up to 1000h, such as 90s, 5m or 2h"),
    };

    public static Symbol[] Computing => [Seed, Threads, Time];

    /// <summary>An option that takes a whole number in a range.</summary>
    public static Option<T> Count<T>(string name, string description, T least, T most, T? byDefault = null)
        where T : struct, System.Numerics.IBinaryInteger<T> => new(name)
        {
            Description = description,
            HelpName = "N",
            DefaultValueFactory = byDefault is T value ? _ => value : null,
            CustomParser = result => T.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out T number)
                && number >= least && number <= most
                ? number
                : Refuse<T>(result, name, $"a whole number from {least} to {most}"),
        };

    /// <summary>An option that takes one of some words, the first by default.</summary>
    public static Option<string> Choice(string name, string description, params string[] words) =>
        new Option<string>(name) { Description = description, DefaultValueFactory = _ => words[0] }.AcceptOnlyFromAmong(words);

    /// <summary>The items of an option that takes comma-separated lists and may be repeated.</summary>
    public static IEnumerable<string> Items(string[]? lists) =>
        (lists ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));

    /// <summary>The genes that such an option names, with all their levels.</summary>
    public static IEnumerable<GeneId> Genes(string[]? lists, BooleanNetwork network) =>
        network.Names.FindAll(lists).SelectMany(component => component.Genes);

    private static T? Refuse<T>(ArgumentResult result, string name, string wanted)
    {
        result.AddError($"{name} needs {wanted}, not '{result.Tokens[0].Value}'.");
        return default;
    }

    private static TimeSpan? ParseTime(string text)
    {
        int unit = text.EndsWith('h') ? 3600 : text.EndsWith('m') ? 60 : 1;
        return double.TryParse(unit > 1 || text.EndsWith('s') ? text[..^1] : text, NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture, out double count) && count * unit is > 0 and <= 3.6e6
            ? TimeSpan.FromSeconds(count * unit)
            : null;
    }
}
