using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Storage.Formats.Version1;

/// <summary>The one place where the working types meet the records of version 1. It follows their changes; the records do not.</summary>
internal static class MappingsV1
{
    public static Mapping[] All => [.. Networks, .. Problems, .. Strategies, .. Settings, .. Runs, .. ClusterRuns];

    private static Mapping[] Networks =>
    [
        Mapping.Of<NetworkState, string>(state => state.ToString(), NetworkState.Parse),
        Mapping.Of<Pattern, string>(pattern => pattern.ToString(), Pattern.Parse),
        Mapping.Of<GeneId, int>(gene => gene.Index, index => new GeneId(index)),
        Mapping.Of<Expression, int[]>(expression => [.. expression.Code], code => new Expression([.. code])),
        Mapping.Of<Rule, RuleV1>(
            rule => new(rule.Function, rule.Probability),
            stored => new(stored.Function, stored.Probability)),
        Mapping.Of<Gene, GeneV1>(
            gene => new(gene.Name, gene.Rules, gene.Label),
            stored => new(stored.Name, stored.Rules, stored.Label)),
        Mapping.Of<BooleanNetwork, NetworkV1>(
            network => new(network.Genes, network.Held),
            stored => new(stored.Genes, stored.Held)),
    ];

    private static Mapping[] Problems =>
    [
        Mapping.Of<Limits, LimitsV1>(
            limits => new(limits.MaxFlips, limits.Forbidden, limits.Costs, limits.Avoid),
            stored => new()
            {
                MaxFlips = stored.MaxFlips,
                Forbidden = stored.Forbidden,
                Costs = stored.Costs,
                Avoid = stored.Avoid,
            }),
        Mapping.Of<Goal, GoalV1>(
            goal => new(goal.Pattern, goal.First),
            stored => new(stored.Pattern, stored.First)),
        Mapping.Of<KnownAttractor, AttractorV1>(
            known => new(known.Id, known.Identity, known.Witness, known.IsProved, known.Size, known.Basin),
            stored => new(stored.Id, stored.Identity, stored.Witness, stored.IsProved, stored.Size, stored.Basin)),
        Mapping.Of<Question, QuestionV1>(
            question => new(question.Sources, question.HasAllSources, question.Goal, question.TargetExamples),
            stored => new(stored.Sources, stored.HasAllSources, stored.Goal, stored.TargetAttractors)),
        Mapping.Of<Problem, ProblemV1>(
            problem => new(problem.Network, problem.Limits, problem.Attractors, problem.HasAllFixedPoints, problem.IsComplete, problem.Question),
            stored => new(stored.Network, stored.Limits, stored.Attractors, stored.HasAllFixedPoints, stored.IsComplete, stored.Question)),
    ];

    private static Mapping[] Strategies =>
    [
        Mapping.Of<Intervention, int[]>(flips => flips.Genes, genes => Intervention.Of(genes)),
        Mapping.Of<StrategyState, StateV1>(
            state => new(state.View, state.Witness, state.Attractor),
            stored => new(stored.View, stored.Witness, stored.Attractor)),
        Mapping.Of<Outcome, OutcomeV1>(
            outcome => new(outcome.To, outcome.Probability),
            stored => new(stored.To, stored.Probability)),
        Mapping.Of<Measurement, MeasurementV1>(
            measured => new(measured.From, measured.Flips, measured.Samples, measured.Outcomes),
            stored => new(stored.From, stored.Flips, stored.Samples, stored.Outcomes)),
        Mapping.Of<Strategy, StrategyV1>(
            strategy => new(strategy.States, strategy.Goals, strategy.Moves, strategy.Choices),
            stored => new(stored.States, stored.Goals, stored.Measurements, stored.Choices)),
        Mapping.Of<Tally, TallyV1>(
            tally => new(tally.Runs, tally.Lengths, tally.Flips, tally.Uncovered, tally.Avoided),
            stored => new()
            {
                Runs = stored.Runs,
                Lengths = stored.Lengths,
                Flips = stored.Flips,
                Uncovered = stored.Uncovered,
                Avoided = stored.Avoided,
            }),
        Mapping.Of<Evaluation, EvaluationV1>(
            evaluation => new(evaluation.Pairs, evaluation.ReachablePairs, evaluation.All, evaluation.Reachable),
            stored => new(stored.Pairs, stored.ReachablePairs, stored.All, stored.Reachable)),
    ];

    private static Mapping[] Settings =>
    [
        Mapping.OfNames((Preset.Default, "default"), (Preset.Paper, "paper")),
        Mapping.OfNames((Reward.Unit, "unit"), (Reward.Mixed, "mixed"), (Reward.Shifted, "shifted")),
        Mapping.OfNames((DeviceChoice.Auto, "auto"), (DeviceChoice.Cpu, "cpu"), (DeviceChoice.Cuda, "cuda")),
        Mapping.Of<SearchSettings, SearchSettingsV1>(
            search => new(search.Samples, search.ConfirmedSamples, search.IsExhaustive, search.Patience, search.Width),
            stored => new()
            {
                Samples = stored.Samples,
                ConfirmedSamples = stored.ConfirmedSamples,
                IsExhaustive = stored.IsExhaustive,
                Patience = stored.Patience,
                Width = stored.Width,
            }),
        Mapping.Of<PasipSettings, PasipSettingsV1>(
            pasip => new(
                pasip.Starts, pasip.BurnIn, pasip.Window, pasip.WindowShare, pasip.Stuck, pasip.History, pasip.HistoryShare,
                pasip.MostHistories),
            stored => new()
            {
                Starts = stored.Starts,
                BurnIn = stored.BurnIn,
                Window = stored.Window,
                WindowShare = stored.WindowShare,
                Stuck = stored.Stuck,
                History = stored.History,
                HistoryShare = stored.HistoryShare,
                MostHistories = stored.MostHistories,
            }),
        Mapping.Of<TrainingSettings, TrainingSettingsV1>(
            settings => new(
                settings.Preset, settings.Reward, settings.Device, settings.Seed, settings.Simulators, settings.Seconds,
                settings.CheckpointSeconds, settings.Searches, settings.Proposes, settings.Search, settings.Pasip, settings.Hidden,
                settings.BatchSize, settings.ExampleShare, settings.ExampleWeight, settings.ExampleSharpness, settings.LearningRate,
                settings.ValueUnit, settings.Discount, settings.UpdatesPerTargetCopy, settings.UpdatesPerRound,
                settings.TransitionsPerUpdate, settings.ReplayCapacity, settings.HindsightShare, settings.EpisodeLength,
                settings.FinalEpsilon, settings.EpsilonUpdates, settings.BoostedEpsilon, settings.MaxUpdates, settings.UpdatesPerEvaluation,
                settings.GoodEnough, settings.Patience, settings.MostCuts),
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
            }),
    ];

    private static Mapping[] Runs =>
    [
        PackedFloats.Mapping,
        Mapping.Of<RunRequest, RequestV1>(
            request => new(request.ModelName, request.Command, request.Problem, request.Settings, request.InitialStates),
            stored => new(stored.ModelName, stored.Command, stored.Problem, stored.Settings, stored.InitialStates)),
        Mapping.Of<ExplorationState, ExplorationV1>(
            exploration => new(exploration.Epsilon, exploration.BoostedFor, exploration.Boosts),
            stored => new(stored.Epsilon, stored.BoostedFor, stored.Boosts)),
        Mapping.Of<TrainerState, TrainerV1>(
            trainer => new(trainer.Updates, trainer.Weights, trainer.TargetWeights, trainer.Moments, trainer.Exploration),
            stored => new(stored.Updates, stored.Weights, stored.TargetWeights, stored.Moments, stored.Exploration)),
        Mapping.Of<StoppingState, StoppingV1>(
            stopping => new(
                stopping.BestWeights, stopping.BestLoss, stopping.LossAtLastGain, stopping.EvaluationsWithoutGain, stopping.LearningRateCuts,
                stopping.StopReason),
            stored => new(stored.BestWeights, stored.Best, stored.Mark, stored.Stalls, stored.Cuts, stored.Verdict)),
        Mapping.Of<HistoryPoint, HistoryPointV1>(
            point => new(
                point.Updates, point.Seconds, point.Loss, point.Epsilon, point.Attractors, point.Boosts, point.MeanLength,
                point.FailureRate),
            stored => new(
                stored.Updates, stored.Seconds, stored.Loss, stored.Epsilon, stored.Attractors, stored.Boosts, stored.MeanLength,
                stored.FailureRate)),
        Mapping.Of<Checkpoint, CheckpointV1>(
            checkpoint => new(
                checkpoint.Round, checkpoint.Seconds, checkpoint.Trainer, checkpoint.Stopping, checkpoint.Registry, checkpoint.Strategy,
                checkpoint.IsSearchDone, checkpoint.IsSearchExact, checkpoint.History),
            stored => new(
                stored.Round, stored.Seconds, stored.Trainer, stored.Stopping, stored.Registry, stored.Strategy, stored.IsSearchDone,
                stored.IsSearchExact, stored.History)),
        Mapping.Of<RunResult, ResultV1>(
            result => new(result.Reason, result.IsFinished, result.Device, result.Attractors, result.Network, result.Refined),
            stored => new(stored.Reason, stored.IsFinished, stored.Device, stored.Attractors, stored.Network, stored.Refined)),
        Mapping.Of<RunData, RunV1>(
            run => new(run.Request, run.Checkpoint, run.Result),
            stored => new(stored.Request, stored.Checkpoint, stored.Result)),
    ];

    private static Mapping[] ClusterRuns =>
    [
        Mapping.OfNames(
            (RunPhase.Absent, "absent"), (RunPhase.Starting, "starting"), (RunPhase.Waiting, "waiting"),
            (RunPhase.Searching, "searching"), (RunPhase.Training, "training"), (RunPhase.Evaluating, "evaluating"),
            (RunPhase.Finished, "finished"), (RunPhase.Stopped, "stopped"), (RunPhase.Failed, "failed")),
        Mapping.Of<RunStatus, StatusV1>(
            status => new(
                status.Phase, status.Latest, status.Evaluated, status.Progress, status.Checkpoints, status.SavedUpdates, status.Sessions,
                status.Error, status.IsBadInput),
            stored => new(
                stored.Phase, stored.Latest, stored.Evaluated, stored.Progress, stored.Checkpoints, stored.SavedUpdates, stored.Sessions,
                stored.Error, stored.IsBadInput)),
        Mapping.Of<RunEntry, RunEntryV1>(
            entry => new(entry.Name, entry.Model, entry.Status),
            stored => new(stored.Name, stored.Model, stored.Status)),
        Mapping.Of<StoredRun, ClusterRunV1>(
            run => new(run.Request, run.Status, run.Checkpoint, run.Deadline, run.Result, run.IsStopAsked, run.SessionsWithoutProgress),
            stored => new(
                stored.Request, stored.Status, stored.Checkpoint, stored.Deadline, stored.Result, stored.IsStopAsked,
                stored.FruitlessSessions)),
        Mapping.Of<RunState, ClusterRunHeadV1>(
            _ => throw new NotSupportedException("Version 1 stores a run whole."),
            stored => new(
                Request: null, stored.Status, Checkpoint: null, stored.Deadline, Result: null, stored.IsStopAsked, stored.FruitlessSessions)),
    ];
}
