using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Attractors;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner;
using PbnStac.Learner.Acting;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Grains;

/// <summary>Where a training loop reports to.</summary>
internal interface IRunObserver
{
    void Report(RunPhase phase, IReadOnlyList<HistoryPoint> history, double progress);

    Task SaveAsync(Checkpoint checkpoint);
}

/// <summary>
/// Drives one session in rounds. In each, the learner updates while the simulators play, search and evaluate with the last round's weights.
/// </summary>
/// <remarks>Meeting after every round bounds all queues, fixes the reuse of experience, and makes a seed repeat its run.</remarks>
internal sealed class TrainingLoop(SessionGrains grains, RunRequest request, Checkpoint? earlier, IRunObserver observer, TimeProvider time)
{
    // Only for the progress bar. Higher holds it back for longer, since the last few percent of the loss take most of the time.
    private const double ProgressExponent = 4;

    // The search reports to the registry as if it were a simulator with this number.
    private const int SearchAsSimulator = -1;

    private readonly TrainingSettings settings = request.Settings;
    private readonly long started = time.GetTimestamp();
    private readonly TrainingHistory history = new(earlier?.History ?? []);
    private readonly List<NetworkState> registered = [];
    private readonly DistributedSearch search = new(request, earlier, grains.Simulators, time);
    private StoppingState stopping = earlier?.Stopping ?? new StoppingState();
    private long round = earlier?.Round ?? 0;
    private Validation? validation;
    private double secondsAtCheckpoint = double.NegativeInfinity;
    private int registeredAtCheckpoint;

    private double Seconds => (earlier?.Seconds ?? 0) + time.GetElapsedTime(started).TotalSeconds;

    private bool IsSearching => settings.Searches && !search.IsDone;

    /// <summary>The updates that the rounds so far have asked for. The learner makes none until the replay buffer has warmed up.</summary>
    private long ScheduledUpdates => round * settings.UpdatesPerRound;

    private bool AreUpdatesUsedUp => ScheduledUpdates >= settings.MaxUpdates;

    private bool IsEvaluationDue => AreUpdatesUsedUp || ScheduledUpdates % settings.UpdatesPerEvaluation < settings.UpdatesPerRound;

    /// <summary>Trains until there is a reason to stop, or <paramref name="stop"/> is signalled (no reason).</summary>
    public async Task<(Checkpoint Checkpoint, string? StopReason, string Device)> RunAsync(CancellationToken stop)
    {
        await grains.OpenAsync(earlier);
        bool usesPasip = settings.Preset == Preset.Paper || (!request.IsSampled && AttractorEnvironment.KeepsRegistry(request.Problem));
        if (earlier is null && usesPasip) await grains.Simulators.RunPasipAsync(settings.Pasip.Starts);
        await MergeRegistryAsync();
        search.Start();
        await grains.Learner.SetExamplesAsync(search.Strategy);

        LearnerStatus learner = await grains.Learner.GetStatusAsync();
        while (!stop.IsCancellationRequested && StopReason() is null)
        {
            await SaveIfDueAsync(() => search.Strategy);
            learner = await RunRoundAsync(learner, stop);
        }
        return (await CheckpointAsync(search.Strategy), StopReason(), learner.Device);
    }

    private string? StopReason()
    {
        if (IsSearching) return null;
        if (stopping.StopReason is { } reason) return reason;
        return AreUpdatesUsedUp ? "the updates were used up" : null;
    }

    private async Task<LearnerStatus> RunRoundAsync(LearnerStatus before, CancellationToken stop)
    {
        bool learns = !AreUpdatesUsedUp;
        bool searches = IsSearching;
        round++;
        var versions = new Versions(before.Updates, registered.Count);
        int transitions = settings.TransitionsPerRound;
        Tally? evaluated = null;

        async Task SimulateAsync()
        {
            // Search comes first, since it gives the answer if time runs out.
            if (searches) await SearchAsync(versions, stop);
            if (learns) await grains.Simulators.PlayAsync(round, versions, transitions, before.Exploration.Epsilon, stop);
            if (learns && !searches && IsEvaluationDue) evaluated = await ValidateAsync(versions, stop);
        }

        try
        {
            Task learning = learns ? grains.Learner.TrainAsync(stopping.LearningRate(settings), stop) : Task.CompletedTask;
            await Task.WhenAll(learning, SimulateAsync());
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // What the round had finished is kept.
        }

        await grains.Replay.CommitAsync(round);
        if (searches) await AdoptNewStrategyAsync();
        await MergeRegistryAsync();
        LearnerStatus after = await grains.Learner.GetStatusAsync();
        Record(after, evaluated);
        return after;
    }

    private async Task SearchAsync(Versions versions, CancellationToken stop)
    {
        await search.RunRoundAsync(versions, SaveIfDueAsync, stop);
        if (settings.Preset == Preset.Paper || !AttractorEnvironment.KeepsRegistry(request.Problem)) return;

        // The search may meet attractors that no episode has; the registry checks them like any other candidate.
        VisitCounts[] candidates = [.. search.Attractors.Except(registered).Select(state => new VisitCounts(PasipStep.Stuck, 1, [state], [1]))];
        if (candidates.Length > 0) await grains.Registry.ReportAsync(new BatchId(round, SearchAsSimulator), candidates);
    }

    // Evaluations against the old strategy cannot be compared with those to come.
    private async Task AdoptNewStrategyAsync()
    {
        search.UpdateStrategy();
        validation = null;
        stopping = new StoppingState(LearningRateCuts: stopping.LearningRateCuts);
        await grains.Learner.SetExamplesAsync(search.Strategy);
    }

    private async Task MergeRegistryAsync()
    {
        int size = await grains.Registry.MergeAsync(round);
        if (size == registered.Count) return;
        NetworkState[] added = await grains.Registry.EntriesAsync(registered.Count);
        registered.AddRange(added);
        if (request.Problem.Question is null) search.AddTargets(added);
    }

    private async Task<Tally> ValidateAsync(Versions versions, CancellationToken stop)
    {
        validation ??= await Validation.CreateAsync(request, search.Strategy, grains.Simulators, versions, stop);
        Tally evaluated = await validation.EvaluateNetworkAsync(round, versions, stopping.BestLoss);
        float[] weights = await grains.Learner.GetWeightsAsync(versions.Weights!.Value);
        stopping = stopping.After(weights, EarlyStopping.Loss(evaluated, settings), validation.RefinedLoss, settings);
        return evaluated;
    }

    private void Record(LearnerStatus learner, Tally? evaluated)
    {
        history.Add(new HistoryPoint(
            learner.Updates, Seconds, learner.Loss, learner.Exploration.Epsilon, registered.Count, learner.Exploration.Boosts,
            evaluated?.MeanLength(), evaluated?.FailureRate()));
        observer.Report(IsSearching ? RunPhase.Searching : RunPhase.Training, history.Points, Progress());
    }

    private double Progress()
    {
        double byUpdates = Math.Min(1, ScheduledUpdates / (double)Math.Max(1, settings.MaxUpdates));
        if (validation?.RefinedLoss is not double refined || stopping.BestLoss is not double best || best <= refined) return byUpdates;
        return Math.Max(byUpdates, Math.Pow(refined / best, ProgressExponent));
    }

    private async Task SaveIfDueAsync(Func<Strategy> bestStrategy)
    {
        // An attractor may have taken long to meet, so it is saved at once.
        bool isDue = Seconds - secondsAtCheckpoint >= settings.CheckpointSeconds || registered.Count > registeredAtCheckpoint;
        if (!isDue) return;
        Strategy best = bestStrategy();
        secondsAtCheckpoint = Seconds;
        registeredAtCheckpoint = registered.Count;
        await observer.SaveAsync(await CheckpointAsync(best));
    }

    private async Task<Checkpoint> CheckpointAsync(Strategy strategy) =>
        new(round, Seconds, await grains.Learner.SaveAsync(), stopping, [.. registered],
            strategy, search.IsDone, search.IsExact, [.. history.Points]);
}
