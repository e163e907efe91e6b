namespace PbnStac.Storage.Formats.Version2;

/// <summary>Where the training settings meet the records of version 2.</summary>
internal static class SettingsMappingsV2
{
    public static Mapping[] All =>
    [
        Mapping.OfNames((Preset.Default, "default"), (Preset.Paper, "paper"), (Preset.Sampled, "sampled")),
        Mapping.Of<BilinearSettings, BilinearSettingsV2>(
            bilinear => new(bilinear.Leak, bilinear.HeadWidth, bilinear.IsSigned),
            stored => new(stored.Leak, stored.HeadWidth, stored.IsSigned)),
        Mapping.Of<TrainingSettings, TrainingSettingsV2>(
            settings => new(
                settings.Preset, settings.Reward, settings.Device, settings.Seed, settings.Simulators, settings.Seconds,
                settings.CheckpointSeconds, settings.Searches, settings.Proposes, settings.Search, settings.Pasip, settings.Hidden,
                settings.BatchSize, settings.ExampleShare, settings.ExampleWeight, settings.ExampleSharpness, settings.LearningRate,
                settings.ValueUnit, settings.Discount, settings.UpdatesPerTargetCopy, settings.UpdatesPerRound,
                settings.TransitionsPerUpdate, settings.ReplayCapacity, settings.HindsightShare, settings.EpisodeLength,
                settings.FinalEpsilon, settings.EpsilonUpdates, settings.BoostedEpsilon, settings.MaxUpdates, settings.UpdatesPerEvaluation,
                settings.GoodEnough, settings.Patience, settings.MostCuts,
                settings.Bilinear, settings.TerminalShare, settings.ExploresByBranch, settings.LateFindAt),
            stored => new()
            {
                Preset = stored.Preset,
                Reward = stored.Reward,
                Device = stored.Device,
                Seed = stored.Seed,
                Simulators = stored.Simulators,
                Seconds = stored.Seconds,
                CheckpointSeconds = stored.CheckpointSeconds,
                Searches = stored.Searches,
                Proposes = stored.Proposes,
                Search = stored.Search,
                Pasip = stored.Pasip,
                Hidden = stored.Hidden,
                BatchSize = stored.BatchSize,
                ExampleShare = stored.ExampleShare,
                ExampleWeight = stored.ExampleWeight,
                ExampleSharpness = stored.ExampleSharpness,
                LearningRate = stored.LearningRate,
                ValueUnit = stored.ValueUnit,
                Discount = stored.Discount,
                UpdatesPerTargetCopy = stored.UpdatesPerTargetCopy,
                UpdatesPerRound = stored.UpdatesPerRound,
                TransitionsPerUpdate = stored.TransitionsPerUpdate,
                ReplayCapacity = stored.ReplayCapacity,
                HindsightShare = stored.HindsightShare,
                EpisodeLength = stored.EpisodeLength,
                FinalEpsilon = stored.FinalEpsilon,
                EpsilonUpdates = stored.EpsilonUpdates,
                BoostedEpsilon = stored.BoostedEpsilon,
                MaxUpdates = stored.MaxUpdates,
                UpdatesPerEvaluation = stored.UpdatesPerEvaluation,
                GoodEnough = stored.GoodEnough,
                Patience = stored.Patience,
                MostCuts = stored.MostCuts,
                Bilinear = stored.Bilinear,
                TerminalShare = stored.TerminalShare,
                ExploresByBranch = stored.ExploresByBranch,
                LateFindAt = stored.LateFindAt,
            }),
    ];
}
