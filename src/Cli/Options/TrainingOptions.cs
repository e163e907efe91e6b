using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using PbnStac.Models;
using PbnStac.Storage;
using PbnStac.Storage.Formats;

namespace PbnStac.Cli.Options;

/// <summary>How to train.</summary>
internal static class TrainingOptions
{
    private static readonly Option<string> Preset = Common.Choice(
        "--preset", "The method: ours, the paper's, or ours on sampled pairs, which is the default where attractors are too many to list.",
        "default", "paper", "sampled");
    private static readonly Option<string> Reward =
        new Option<string>("--reward") { Description = "The paper's reward; mixed by default. Needs --preset paper." }
            .AcceptOnlyFromAmong("mixed", "shifted");
    private static readonly Option<string> Device =
        Common.Choice("--device", "Where the learner runs; auto takes CUDA where there is one.", "auto", "cpu", "cuda");
    private static readonly Option<string[]> Setting =
        new("--setting") { Description = "Changes one number of the method, such as max_updates=5000. May be repeated.", HelpName = "NAME=VALUE" };

    public static Option<int> Simulators { get; } = Common.Count<int>("--simulators", "The simulator grains; by default one a thread.", 1, 4096);

    public static Symbol[] All => [Preset, Reward, Device, Simulators, Setting];

    public static TrainingSettings Read(Invocation call) => Read(call, call.Get(Preset) switch
    {
        "paper" => TrainingSettings.Paper,
        "sampled" => TrainingSettings.Sampled,
        _ => new TrainingSettings(),
    });

    /// <summary>A preset, with what the user has changed.</summary>
    public static TrainingSettings Read(Invocation call, TrainingSettings preset)
    {
        bool isPaper = preset.Preset == Storage.Preset.Paper;
        if (call.Has(Reward) && !isPaper) throw new InputException("--reward chooses between the paper's rewards, and needs --preset paper.");
        TrainingSettings settings = preset with
        {
            Seed = call.Seed,
            Device = Enum.Parse<DeviceChoice>(call.Get(Device)!, ignoreCase: true),
            Simulators = call.Has(Simulators) ? call.Get(Simulators) : call.Threads,
            Seconds = call.Get(Common.Time)?.TotalSeconds,
        };
        if (call.Get(Reward) == "shifted") settings = settings with { Reward = Storage.Reward.Shifted };
        settings = (call.Get(Setting) ?? []).Aggregate(settings, Changed);
        settings.Validate();
        return settings;
    }

    // Settings go by the names that they have in a run folder.
    private static TrainingSettings Changed(TrainingSettings settings, string change)
    {
        JsonObject all = JsonSerializer.SerializeToNode(settings, JsonFormat.Current.Options)!.AsObject();
        var owners = all.SelectMany(pair => pair.Value is JsonObject group
            ? group.Select(inner => ($"{pair.Key}.{inner.Key}", group))
            : [(pair.Key, all)]).ToDictionary();
        if (change.Split('=', 2, StringSplitOptions.TrimEntries) is not [string name, string value])
            throw new InputException($"--setting needs NAME=VALUE, not '{change}'.");
        if (!owners.TryGetValue(name, out JsonObject? owner))
            throw new InputException($"There is no setting '{name}'. The nearest name is '{Spelling.Nearest(name, owners.Keys)}'.");
        try
        {
            string key = name.Split('.')[^1];
            owner[key] = owner[key]?.GetValueKind() == JsonValueKind.String ? value : JsonNode.Parse(value);
            return all.Deserialize<TrainingSettings>(JsonFormat.Current.Options)!;
        }
        catch (JsonException)
        {
            throw new InputException($"'{value}' is not a value of the setting {name}.");
        }
    }
}
