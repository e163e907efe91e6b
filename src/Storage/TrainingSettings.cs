using PbnStac.Control.Search;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Storage;

internal enum Preset
{
    /// <summary>Checked attractors, conditioned branches and examples from search.</summary>
    Default,

    /// <summary>The paper's method: PASIP's list as it comes, a bilinear network with independent branches, and TD learning alone.</summary>
    Paper,

    /// <summary>For models with too many attractors to list: a network that learns from a quick search on pairs that are drawn as it goes.</summary>
    Sampled,
}

internal enum Reward
{
    /// <summary>1 at the target, so that a value lies between 0 and 1.</summary>
    Unit,

    /// <summary>1000 at the target, less the flips.</summary>
    Mixed,

    /// <summary>-100 short of the target, less the flips.</summary>
    Shifted,
}

internal enum DeviceChoice { Auto, Cpu, Cuda }

/// <summary>What the paper leaves open about its network. The defaults are those of runs in format 1.</summary>
/// <param name="Leak">The activation's slope below 0; 0 for a plain ReLU.</param>
/// <param name="HeadWidth">The width of a hidden layer in the value head and in each branch; 0 for none.</param>
/// <param name="IsSigned">Whether a gene that is off enters as -1. As 0, it hides the other side of every product that it is in.</param>
internal sealed record BilinearSettings(double Leak = 0, int HeadWidth = 0, bool IsSigned = false);

/// <summary>Every number of a training run. Saved with the run.</summary>
internal sealed record TrainingSettings
{
    public Preset Preset { get; init; }

    public Reward Reward { get; init; }

    public DeviceChoice Device { get; init; }

    public ulong Seed { get; init; } = 1;

    /// <summary>The simulator grains.</summary>
    public int Simulators { get; init; } = 2;

    /// <summary>Training ends with its best so far after this long; null for no limit.</summary>
    public double? Seconds { get; init; }

    public double CheckpointSeconds { get; init; } = 10;

    /// <summary>Whether the simulators search for the refined strategy.</summary>
    public bool Searches { get; init; } = true;

    /// <summary>Whether the network's choices are added to what the search tries.</summary>
    public bool Proposes { get; init; } = true;

    public SearchSettings Search { get; init; } = new();

    public PasipSettings Pasip { get; init; } = new();

    /// <summary>The width of the hidden layers; under the paper's preset, of the first, with each later one half as wide.</summary>
    public int Hidden { get; init; } = 256;

    public int BatchSize { get; init; } = 256;

    /// <summary>The share of each batch that comes from the refined strategy rather than from replay.</summary>
    public double ExampleShare { get; init; } = 0.5;

    /// <summary>The weight of the examples' cross-entropy beside the TD loss.</summary>
    public double ExampleWeight { get; init; } = 0.02;

    /// <summary>Turns values into the logits of that cross-entropy.</summary>
    public double ExampleSharpness { get; init; } = 30;

    public double LearningRate { get; init; } = 3e-3;

    /// <summary>The reward that a network output of 1 stands for. It leaves the best strategy as it is.</summary>
    public double ValueUnit { get; init; } = 1;

    public double Discount { get; init; } = 0.8;

    public int UpdatesPerTargetCopy { get; init; } = 100;

    /// <summary>Simulators and learner meet after this many updates, which bounds how stale the simulators' weights are.</summary>
    public int UpdatesPerRound { get; init; } = 100;

    /// <summary>New transitions an update. It fixes how often each is reused, however many simulators there are.</summary>
    /// <remarks>On sampled pairs it is the examples of each simulator, so that more simulators give every update fresher ones.</remarks>
    public int TransitionsPerUpdate { get; init; } = 64;

    public int ReplayCapacity { get; init; } = 1 << 18;

    /// <summary>
    /// Prioritised replay: at least this share of what is replayed ended an episode. Such steps are rare at first, and carry all the reward.
    /// </summary>
    public double TerminalShare { get; init; }

    /// <summary>Under the paper's preset, whether each branch explores on its own, rather than all of them at once.</summary>
    public bool ExploresByBranch { get; init; }

    /// <summary>The share of transitions whose target is replaced by where they led.</summary>
    public double HindsightShare { get; init; } = 0.5;

    /// <summary>The most actions in an episode.</summary>
    public int EpisodeLength { get; init; } = 20;

    public double FinalEpsilon { get; init; } = 0.1;

    /// <summary>The updates in which epsilon falls from 1 to its final value.</summary>
    public int EpsilonUpdates { get; init; } = 1000;

    /// <summary>The exploration probability boost: epsilon is raised to this when an attractor is found. 0 turns it off.</summary>
    public double BoostedEpsilon { get; init; } = 0.3;

    public int MaxUpdates { get; init; } = 100_000;

    public int UpdatesPerEvaluation { get; init; } = 300;

    /// <summary>Training ends once the network is within this share of the refined strategy.</summary>
    public double GoodEnough { get; init; } = 0.01;

    /// <summary>The evaluations without a gain after which the learning rate is cut; 0 for never.</summary>
    public int Patience { get; init; } = 3;

    /// <summary>Training ends instead of cutting the learning rate more often than this.</summary>
    public int MostCuts { get; init; } = 3;

    public BilinearSettings Bilinear { get; init; } = new();

    /// <summary>
    /// For the paper's experiment on EPB: the last find of PASIP step I, and any later one, is registered only after this many updates.
    /// </summary>
    public int LateFindAt { get; init; }

    public int TransitionsPerRound => UpdatesPerRound * TransitionsPerUpdate * (Preset == Preset.Sampled ? Simulators : 1);

    /// <summary>The manual says which of these numbers are the paper's, and why the others were chosen.</summary>
    public static TrainingSettings Paper { get; } = new()
    {
        Preset = Preset.Paper,
        Reward = Reward.Mixed,
        Proposes = false,
        ExampleShare = 0,
        HindsightShare = 0,
        LearningRate = 1e-4,
        ValueUnit = 1000,
        Discount = 0.7,
        UpdatesPerTargetCopy = 500,
        UpdatesPerRound = 50,
        TerminalShare = 0.25,
        ExploresByBranch = true,
        FinalEpsilon = 0.05,
        EpsilonUpdates = 3000,
        MaxUpdates = 20_000,
        UpdatesPerEvaluation = 500,
        GoodEnough = 0.2,
        Patience = 6,
        MostCuts = 0,
        Bilinear = new(Leak: 0.01, HeadWidth: 64, IsSigned: true),
    };

    public static TrainingSettings Sampled { get; } = new()
    {
        Preset = Preset.Sampled,
        Searches = false,
        Proposes = false,
        Hidden = 128,
        BatchSize = 128,
        ExampleShare = 0,
        LearningRate = 3e-3,
        UpdatesPerRound = 50,
        TransitionsPerUpdate = 8,
        FinalEpsilon = 0,
        EpsilonUpdates = 1,
        UpdatesPerEvaluation = 500,
        Patience = 8,
        MostCuts = 1,
    };

    /// <exception cref="InputException">A setting is out of range; the message names it.</exception>
    public void Validate()
    {
        (string Name, double Value, double Least, double Most)[] ranges =
        [
            ("simulators", Simulators, 1, 4096),
            ("seconds", Seconds ?? 0, 0, 4e6),
            ("checkpoint_seconds", CheckpointSeconds, 0.1, 1e6),
            ("hidden", Hidden, 8, 4096),
            ("batch_size", BatchSize, 2, 16_384),
            ("example_share", ExampleShare, 0, 0.95),
            ("example_weight", ExampleWeight, 0, 1e3),
            ("example_sharpness", ExampleSharpness, 0, 1e3),
            ("learning_rate", LearningRate, 1e-9, 1),
            ("value_unit", ValueUnit, 1e-6, 1e6),
            ("discount", Discount, 0, 1),
            ("updates_per_target_copy", UpdatesPerTargetCopy, 1, 1e9),
            ("updates_per_round", UpdatesPerRound, 1, 1000),
            ("transitions_per_update", TransitionsPerUpdate, 1, 4096),
            ("replay_capacity", ReplayCapacity, BatchSize, 1 << 22),
            ("terminal_share", TerminalShare, 0, 0.95),
            ("hindsight_share", HindsightShare, 0, 1),
            ("episode_length", EpisodeLength, 1, 1e4),
            ("final_epsilon", FinalEpsilon, 0, 1),
            ("epsilon_updates", EpsilonUpdates, 1, 1e9),
            ("boosted_epsilon", BoostedEpsilon, 0, 1),
            ("max_updates", MaxUpdates, 0, 1e9),
            ("updates_per_evaluation", UpdatesPerEvaluation, 1, 1e9),
            ("good_enough", GoodEnough, -1, 1),
            ("patience", Patience, 0, 1e9),
            ("most_cuts", MostCuts, 0, 100),
            ("late_find_at", LateFindAt, 0, 1e9),
            ("bilinear.leak", Bilinear.Leak, 0, 1),
            ("bilinear.head_width", Bilinear.HeadWidth, 0, 4096),
            ("search.samples", Search.Samples ?? 1, 1, 1 << 16),
            ("search.confirmed_samples", Search.ConfirmedSamples ?? 1, 1, 1 << 20),
            ("search.patience", Search.Patience, 0, 1e9),
            ("search.width", Search.Width, 1, 8192),
            ("pasip.starts", Pasip.Starts, 0, 1e6),
            ("pasip.burn_in", Pasip.BurnIn, 0, 1e7),
            ("pasip.window", Pasip.Window, 1, 1e7),
            ("pasip.window_share", Pasip.WindowShare, 1e-4, 1),
            ("pasip.stuck", Pasip.Stuck, 1, Pasip.History),
            ("pasip.history", Pasip.History, 1, 1e7),
            ("pasip.history_share", Pasip.HistoryShare, 1e-4, 1),
            ("pasip.most_histories", Pasip.MostHistories, 1, 1e6),
        ];
        foreach (var (name, value, least, most) in ranges)
            if (!(value >= least && value <= most)) throw new InputException($"The setting {name} must be from {least} to {most}, but is {value}.");
        if (Preset == Preset.Sampled && Searches)
            throw new InputException("The setting searches must be false on sampled pairs, which are not listed.");
    }
}
