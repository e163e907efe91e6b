using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner;
using PbnStac.Learner.Sampled;
using PbnStac.Storage;

namespace PbnStac.Grains;

internal sealed class LearnerGrain(ComputePool pool, ActiveRuns runs, TrainingMetrics metrics) : SessionGrain<ITrainer>, ILearnerGrain
{
    private ExplorationState exploration = new();
    private Examples? examples;
    private double? loss;
    private long handedOut;

    // Simulators may still be asking for the last round's weights when this round's appear.
    private (long Version, float[] Weights)[] published = [];

    public async Task OpenAsync(Session session, TrainerState? earlier)
    {
        ITrainer Create() => session.Settings.Preset == Preset.Sampled
            ? new PolicyTrainer(session.Problem, session.Settings, earlier)
            : new Trainer(session.Problem, session.Settings, earlier);

        Open(session, await pool.RunAsync(Create));
        exploration = earlier?.Exploration ?? exploration;
        published = [(State.Updates, State.Weights())];
        handedOut = State.Updates;
    }

    public Task SetExamplesAsync(Strategy strategy)
    {
        examples = new Examples(strategy);
        return Task.CompletedTask;
    }

    public async Task TrainAsync(double learningRate, CancellationToken stop)
    {
        TrainingSettings settings = Session.Settings;
        long before = State.Updates;
        int rows = settings.UpdatesPerRound * Trainer.ReplayedPerUpdate(settings);
        Experience replayed = await GrainFactory.GetGrain<IReplayGrain>(Session.Key).SampleAsync(rows, Rng.Stream(settings.Seed, ~before));
        loss = await pool.RunAsync(() => State.Train(replayed, examples, learningRate, stop));
        exploration = exploration.After((int)(State.Updates - before), settings);
        published = [(State.Updates, State.Weights()), published[0]];
        metrics.Updates.Add(State.Updates - before);
        runs.GaugesOf(Session.Run)?.Staleness = State.Updates - Math.Min(before, handedOut);
    }

    public Task BoostAsync(int registered)
    {
        exploration = exploration.Boost(registered, Session.Settings);
        return Task.CompletedTask;
    }

    public Task<LearnerStatus> GetStatusAsync() => Task.FromResult(new LearnerStatus(State.Updates, loss, exploration, State.DeviceName));

    public Task<float[]> GetWeightsAsync(long version)
    {
        handedOut = version;
        return Task.FromResult(published.First(snapshot => snapshot.Version == version).Weights);
    }

    public Task<TrainerState> SaveAsync() => Task.FromResult(State.Save(exploration));
}
