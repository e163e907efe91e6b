using System.Collections.Immutable;
using System.Text.Json.Serialization;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Storage.Formats.Version1;

// Released: the names and order of these records' members never change. Each is one JSON object, with its names in snake case.
// A member of a working type is stored by that type's own mapping, so a later version replaces only the records that it changes.

internal sealed record RuleV1(Expression Function, double Probability);

internal sealed record GeneV1(string Name, ImmutableArray<Rule> Rules, string? Label = null);

internal sealed record NetworkV1(ImmutableArray<Gene> Genes, Pattern Held);

internal sealed record LimitsV1(int MaxFlips, ImmutableArray<GeneId> Forbidden, ImmutableArray<double> Costs, ImmutableArray<Pattern> Avoid);

internal sealed record GoalV1(Pattern Pattern, NetworkState? First = null);

internal sealed record AttractorV1(string Id, Goal Identity, NetworkState Witness, bool IsProved, int? Size, double Basin);

internal sealed record QuestionV1(
    NetworkState[] Sources, bool HasAllSources, Goal Goal, [property: JsonPropertyName("beacons")] Pattern[] TargetAttractors);

internal sealed record ProblemV1(
    BooleanNetwork Network, Limits Limits, KnownAttractor[] Attractors, bool HasAllFixedPoints, bool IsComplete, Question? Question);

internal sealed record StateV1(Pattern View, NetworkState Witness, Goal Attractor);

internal sealed record OutcomeV1([property: JsonPropertyName("rest")] int To, double Probability);

internal sealed record MeasurementV1([property: JsonPropertyName("rest")] int From, Intervention Flips, int Samples, Outcome[] Outcomes);

internal sealed record StrategyV1(
    [property: JsonPropertyName("places")] StrategyState[] States,
    Goal[] Goals,
    [property: JsonPropertyName("moves")] Measurement[] Measurements,
    int[] Choices);

internal sealed record TallyV1(int Runs, List<int> Lengths, long Flips, int Uncovered, int Avoided);

internal sealed record EvaluationV1(int Pairs, int ReachablePairs, Tally All, Tally Reachable);

// The next three also give the names that --setting takes.
internal sealed record SearchSettingsV1(int? Samples, int? ConfirmedSamples, bool IsExhaustive, int Patience, int Width);

internal sealed record PasipSettingsV1(
    int Starts, int BurnIn, int Window, double WindowShare, int Stuck, int History, double HistoryShare, int MostHistories);

internal sealed record TrainingSettingsV1(
    Preset Preset, Reward Reward, DeviceChoice Device, ulong Seed, int Simulators, double? Seconds, double CheckpointSeconds,
    bool Searches, bool Proposes, SearchSettings Search, PasipSettings Pasip,
    int Hidden, int BatchSize, double ExampleShare, double ExampleWeight, double ExampleSharpness,
    double LearningRate, double ValueUnit, double Discount,
    int UpdatesPerTargetCopy, int UpdatesPerRound, int TransitionsPerUpdate, int ReplayCapacity, double HindsightShare, int EpisodeLength,
    double FinalEpsilon, int EpsilonUpdates, double BoostedEpsilon,
    int MaxUpdates, int UpdatesPerEvaluation, double GoodEnough, int Patience, int MostCuts);

internal sealed record RequestV1(string ModelName, string[] Command, Problem Problem, TrainingSettings Settings, Pattern? InitialStates = null);

internal sealed record ExplorationV1(double Epsilon, int BoostedFor, int Boosts);

internal sealed record TrainerV1(long Updates, float[] Weights, float[] TargetWeights, float[] Moments, ExplorationState Exploration);

internal sealed record StoppingV1(float[]? BestWeights, double? Best, double? Mark, int Stalls, int Cuts, string? Verdict);

internal sealed record HistoryPointV1(
    long Updates, double Seconds, double? Loss, double Epsilon, int Attractors, int Boosts, double? MeanLength, double? FailureRate);

internal sealed record CheckpointV1(
    long Round, double Seconds, TrainerState Trainer, StoppingState Stopping, NetworkState[] Registry,
    Strategy Strategy, bool IsSearchDone, bool IsSearchExact, HistoryPoint[] History);

internal sealed record ResultV1(string Reason, bool IsFinished, string Device, KnownAttractor[] Attractors, Evaluation Network, Evaluation Refined);

internal sealed record RunV1(RunRequest Request, Checkpoint Checkpoint, RunResult? Result);

internal sealed record StatusV1(
    RunPhase Phase, HistoryPoint? Latest, HistoryPoint? Evaluated, double Progress,
    long Checkpoints, long SavedUpdates, int Sessions, string? Error, bool IsBadInput);

internal sealed record RunEntryV1(string Name, string Model, RunStatus Status);

internal sealed record ClusterRunV1(
    RunRequest Request, RunStatus Status, Checkpoint? Checkpoint, DateTimeOffset? Deadline,
    RunResult? Result, bool IsStopAsked, int FruitlessSessions);

/// <summary>The small members of a <see cref="ClusterRunV1"/>, to be read without the others.</summary>
internal sealed record ClusterRunHeadV1(RunStatus Status, DateTimeOffset? Deadline, bool IsStopAsked, int FruitlessSessions);

/// <summary>What every version of a run folder's manifest begins with.</summary>
internal sealed record ManifestHeaderV1(string Format, int Version);

internal sealed record ManifestV1(string Format, int Version, string Request, string Checkpoint, string? Result);

/// <summary>What every version of a cluster's record begins with.</summary>
internal sealed record EnvelopeHeaderV1(int Version, Guid Writer = default);

internal sealed record EnvelopeV1<T>(int Version, Guid Writer, T Value);
