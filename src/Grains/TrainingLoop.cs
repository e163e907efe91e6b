using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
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
internal sealed class TrainingLoop(Crew crew, RunRequest request, Checkpoint? earlier, IRunObserver observer, TimeProvider time)
{
    private const int SearchStepsPerRound = 12, MostEvaluatedPairs = 25_000, EvaluatedRuns = 20_000, LongestHistory = 2000;

    private readonly Problem problem = request.Problem;
    private readonly TrainingSettings settings = request.Settings;
    private readonly long started = time.GetTimestamp();
    private readonly List<HistoryPoint> history = [.. earlier?.History ?? []];
    private readonly List<NetworkState> registered = [];
    private readonly Planner planner = new(request.Problem,
        request.Settings.Search with { Width = Math.Max(request.Settings.Search.Width, 2 * request.Settings.Simulators) }, request.Settings.Seed);
    private StoppingState stopping = earlier?.Stopping ?? new StoppingState();
    private long round = earlier?.Round ?? 0;
    private bool isSearchDone = earlier?.IsSearchDone ?? false;
    private bool isSearchExact = earlier?.IsSearchExact ?? false;
    private double searchSeconds;
    private (double Seconds, int Registered) saved = (double.NegativeInfinity, 0);
    private Strategy strategy = earlier?.Strategy ?? new Strategy([], [], [], []);
    private (Pair[] Pairs, int Runs, double? Refined)? yardstick;

    private double Seconds => (earlier?.Seconds ?? 0) + time.GetElapsedTime(started).TotalSeconds;

    private bool IsSearching => settings.Searches && !isSearchDone;

    // An attractor may have taken long to meet, so it is saved at once.
    private bool IsCheckpointDue => Seconds - saved.Seconds >= settings.CheckpointSeconds || registered.Count > saved.Registered;

    /// <summary>Trains until the stopping rule is met (its verdict) or <paramref name="stop"/> is signalled (null).</summary>
    public async Task<(Checkpoint Checkpoint, string? Verdict, string Device)> RunAsync(CancellationToken stop)
    {
        await crew.OpenAsync(earlier);
        if (earlier is null && (settings.Preset == Preset.Paper || CheckedEnvironment.KeepsRegistry(problem)))
            await crew.SurveyAsync(settings.Pasip.Starts);
        await MergeAsync();
        if (earlier is null) strategy = planner.Strategy();
        else planner.Recall(strategy);
        await crew.Learner.TeachAsync(strategy);

        LearnerStatus learner = await crew.Learner.GetStatusAsync();
        while (!stop.IsCancellationRequested && Verdict() is null)
        {
            if (IsCheckpointDue) await SaveAsync(strategy);
            learner = await RoundAsync(learner, stop);
        }
        return (await CheckpointAsync(), Verdict(), learner.Device);
    }

    private string? Verdict() =>
        IsSearching ? null : stopping.Verdict ?? (round * settings.UpdatesPerRound >= settings.MaxUpdates ? "the updates were used up" : null);

    private async Task<LearnerStatus> RoundAsync(LearnerStatus before, CancellationToken stop)
    {
        round++;
        var versions = new Versions(before.Updates, registered.Count);
        long steps = round * settings.UpdatesPerRound;
        bool learns = steps - settings.UpdatesPerRound < settings.MaxUpdates, searches = IsSearching;
        bool evaluates = learns && !searches && (steps % settings.UpdatesPerEvaluation < settings.UpdatesPerRound || steps >= settings.MaxUpdates);
        double rate = stopping.LearningRate(settings);
        Tally? tally = null;

        async Task SimulateAsync()
        {
            // Search comes first, since it gives the answer if time runs out.
            if (searches) await SearchAsync(versions, stop);
            if (learns) await crew.PlayAsync(
                round, versions, settings.UpdatesPerRound * settings.TransitionsPerUpdate, before.Exploration.Epsilon, stop);
            if (evaluates) tally = await EvaluateAsync(versions);
        }

        try
        {
            await Task.WhenAll(learns ? crew.Learner.TrainAsync(rate, stop) : Task.CompletedTask, SimulateAsync());
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // What the round had finished is kept.
        }

        await crew.Replay.CommitAsync(round);
        if (searches)
        {
            (strategy, yardstick, stopping) = (planner.Strategy(), null, new StoppingState(Cuts: stopping.Cuts));
            await crew.Learner.TeachAsync(strategy);
        }
        await MergeAsync();
        LearnerStatus after = await crew.Learner.GetStatusAsync();
        Record(new HistoryPoint(after.Updates, Seconds, after.Loss, after.Exploration.Epsilon, registered.Count,
            after.Exploration.Boosts, tally?.MeanLength(), tally?.FailureRate()));
        return after;
    }

    private async Task SearchAsync(Versions versions, CancellationToken stop)
    {
        // Without a limit of the user's, a search that finds nothing must still end.
        double allowed = settings.Seconds is null && problem.Question is { } question
            ? Reprogramming.DefaultSearchTime(question).TotalSeconds
            : double.MaxValue;
        double begun = Seconds;
        for (int step = 0; step < SearchStepsPerRound && !isSearchDone && !stop.IsCancellationRequested; step++)
        {
            List<SearchJob> jobs = planner.NextJobs();

            // A round of search can outlast many checkpoints. Amid sweeps the planner is not asked, since that would change what it does next.
            if (IsCheckpointDue) await SaveAsync(jobs is [{ Kind: JobKind.Sweep }, ..] ? strategy : planner.Strategy());
            foreach (Findings findings in await crew.SearchAsync(versions, jobs, stop)) planner.Absorb(findings);
            (isSearchDone, isSearchExact) = (planner.IsDone || searchSeconds + Seconds - begun > allowed, planner.IsExact);
        }
        searchSeconds += Seconds - begun;

        // The search may meet attractors that no episode has; the registry checks them like any other candidate.
        if (settings.Preset == Preset.Default && CheckedEnvironment.KeepsRegistry(problem)
            && planner.Attractors().Except(registered).ToArray() is { Length: > 0 } met)
            await crew.Registry.ReportAsync(new BatchId(round, -1), [.. met.Select(state => new VisitCounts(PasipStep.Stuck, 1, [state], [1]))]);
    }

    private async Task MergeAsync()
    {
        if (await crew.Registry.MergeAsync(round) == registered.Count) return;
        NetworkState[] entries = await crew.Registry.EntriesAsync(registered.Count);
        registered.AddRange(entries);
        if (problem.Question is not null) return;
        foreach (NetworkState entry in entries) planner.Add(entry);
        if (planner.Attractors().Count() > strategy.Goals.Length) isSearchDone = false;
    }

    private async Task<Tally> EvaluateAsync(Versions versions)
    {
        if (yardstick is null)
        {
            var arena = new Arena(problem.WithAttractorsOf(strategy));
            Pair[] all = Evaluator.PairsOf(arena);
            Pair[] chosen = new Rng(settings.Seed)
                .Sample(settings.Searches ? [.. Evaluation.ReachableBy(strategy, arena, all)] : all, MostEvaluatedPairs);
            int each = Math.Clamp(2 * EvaluatedRuns / Math.Max(1, chosen.Length), 1, 1000);
            yardstick = (chosen, each,
                settings.Searches ? EarlyStopping.Loss(await crew.EvaluateAsync(0, versions, strategy, chosen, 2 * each)) : null);
        }

        // Until the network is close, a rough figure is enough, and its many failures are what takes the time.
        var (pairs, runs, refined) = yardstick.Value;
        bool isClose = stopping.Best < 1.2 * (refined ?? 0);
        Tally tally = await crew.EvaluateAsync(
            round, versions, null, isClose ? pairs : new Rng(settings.Seed).Sample(pairs, EvaluatedRuns / 8), isClose ? runs : Math.Max(1, runs / 8));
        if (!isClose && EarlyStopping.Loss(tally) < 1.2 * refined) tally = await crew.EvaluateAsync(round, versions, null, pairs, runs);
        stopping = stopping.After(await crew.Learner.GetWeightsAsync(versions.Weights!.Value), EarlyStopping.Loss(tally), refined, settings);
        return tally;
    }

    private void Record(HistoryPoint point)
    {
        // A long run keeps every other point, and every boost.
        if (history.Count >= LongestHistory)
        {
            HistoryPoint[] kept = [.. history.Where((old, i) => i % 2 == 0 || old.Boosts > history[i - 1].Boosts)];
            history.Clear();
            history.AddRange(kept);
        }
        history.Add(point);
        double byUpdates = round * settings.UpdatesPerRound / (double)Math.Max(1, settings.MaxUpdates);
        double byQuality = yardstick?.Refined is double refined && stopping.Best > refined ? Math.Pow(refined / stopping.Best.Value, 4) : 0;
        observer.Report(IsSearching ? RunPhase.Searching : RunPhase.Training, history, Math.Min(1, Math.Max(byUpdates, byQuality)));
    }

    private async Task SaveAsync(Strategy best)
    {
        saved = (Seconds, registered.Count);
        await observer.SaveAsync(await CheckpointAsync() with { Strategy = best });
    }

    private async Task<Checkpoint> CheckpointAsync() =>
        new(round, Seconds, await crew.Learner.SaveAsync(), stopping, [.. registered], strategy, isSearchDone, isSearchExact, [.. history]);
}
