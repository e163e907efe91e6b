using System.Collections.Immutable;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Storage.Formats.Version2;

// The records that differ from version 1. Once released, the names and order of their members never change.

internal sealed record GeneV2(string Name, ImmutableArray<Rule> Rules, string? Label, int Level);

internal sealed record NamedStateV2(string Name, Pattern Pattern);

internal sealed record NetworkV2(ImmutableArray<Gene> Genes, Pattern Held, ImmutableArray<NamedState> NamedStates);

internal sealed record LimitsV2(
    int MaxFlips, ImmutableArray<GeneId> Forbidden, ImmutableArray<double> Costs, ImmutableArray<Pattern> Avoid,
    PerturbationKind Perturbation, int MaxSteps, Pattern? OnlyValues);

internal sealed record ProblemV2(
    BooleanNetwork Network, Limits Limits, KnownAttractor[] Attractors, bool HasAllFixedPoints, bool IsComplete, Question? Question,
    bool UsesPseudoAttractors);

internal sealed record InterventionV2(int[] Switches, NetworkState? Moment);

internal sealed record QuestionV2(NetworkState[] Sources, bool HasAllSources, Goal Goal, Pattern[] TargetExamples, Pattern? Start);

// The next two also give the names that --setting takes.
internal sealed record BilinearSettingsV2(double Leak, int HeadWidth, bool IsSigned);

internal sealed record TrainingSettingsV2(
    Preset Preset, Reward Reward, DeviceChoice Device, ulong Seed, int Simulators, double? Seconds, double CheckpointSeconds,
    bool Searches, bool Proposes, SearchSettings Search, PasipSettings Pasip,
    int Hidden, int BatchSize, double ExampleShare, double ExampleWeight, double ExampleSharpness,
    double LearningRate, double ValueUnit, double Discount,
    int UpdatesPerTargetCopy, int UpdatesPerRound, int TransitionsPerUpdate, int ReplayCapacity, double HindsightShare, int EpisodeLength,
    double FinalEpsilon, int EpsilonUpdates, double BoostedEpsilon,
    int MaxUpdates, int UpdatesPerEvaluation, double GoodEnough, int Patience, int MostCuts,
    BilinearSettings Bilinear, double TerminalShare, bool ExploresByBranch, int LateFindAt);
