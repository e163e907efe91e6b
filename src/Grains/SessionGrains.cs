using PbnStac.Grains.Interfaces;
using PbnStac.Storage;

namespace PbnStac.Grains;

/// <summary>The grains of one session. Learner, replay buffer and registry live on the run's own silo.</summary>
internal sealed class SessionGrains(IGrainFactory grains, Silos silos, Session session, TimeProvider time, CancellationToken giveUp)
    : IAsyncDisposable
{
    // Longer frees the grains of a slow silo for sure, but holds up the end of a run whose silo has died.
    private static readonly TimeSpan LongestClose = TimeSpan.FromSeconds(2);

    public ILearnerGrain Learner { get; } = grains.GetGrain<ILearnerGrain>(session.Key);

    public IReplayGrain Replay { get; } = grains.GetGrain<IReplayGrain>(session.Key);

    public IRegistryGrain Registry { get; } = grains.GetGrain<IRegistryGrain>(session.Key);

    public SimulatorPool Simulators { get; } = new(grains, silos, session, time, giveUp);

    public Task OpenAsync(Checkpoint? earlier)
    {
        Task OpenLocalGrainsAsync() => Task.WhenAll(
            Learner.OpenAsync(session, earlier?.Trainer),
            Replay.OpenAsync(session),
            Registry.OpenAsync(session, earlier?.Registry ?? []));

        return Task.WhenAll(RoleDirector.PlaceAsync(silos.Local, OpenLocalGrainsAsync), Simulators.OpenAsync());
    }

    // A grain that cannot be reached has nothing left to free.
    public async ValueTask DisposeAsync()
    {
        Task closed = Task.WhenAll(Learner.CloseAsync(), Replay.CloseAsync(), Registry.CloseAsync(), Simulators.CloseAsync());
        await closed.WaitAsync(LongestClose, time, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
