using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner;
using PbnStac.Learner.Runs;

namespace PbnStac.Grains;

/// <summary>The grains of one session, and the sharing out of work among its simulators.</summary>
internal sealed class Crew(IGrainFactory grains, Session session) : IAsyncDisposable
{
    private readonly ISimulatorGrain[] simulators = [.. Enumerable.Range(0, session.Settings.Simulators).Select(i => grains.GetGrain<ISimulatorGrain>(i, session.Key))];

    public ILearnerGrain Learner { get; } = grains.GetGrain<ILearnerGrain>(session.Key);

    public IReplayGrain Replay { get; } = grains.GetGrain<IReplayGrain>(session.Key);

    public IRegistryGrain Registry { get; } = grains.GetGrain<IRegistryGrain>(session.Key);

    public Task OpenAsync(Checkpoint? earlier) => Task.WhenAll(
    [
        Learner.OpenAsync(session, earlier?.Trainer), Replay.OpenAsync(session), Registry.OpenAsync(session, earlier?.Registry ?? []),
        .. simulators.Select(simulator => simulator.OpenAsync(session)),
    ]);

    public Task SurveyAsync(int starts) =>
        Task.WhenAll(simulators.Select((simulator, i) => simulator.SurveyAsync(new BatchId(0, i), ShareOf(starts, i), SeedOf(0, i))));

    public Task PlayAsync(long round, Versions versions, int transitions, double epsilon, CancellationToken stop) =>
        Task.WhenAll(simulators.Select((simulator, i) => simulator.PlayAsync(new BatchId(round, i), versions, ShareOf(transitions, i), epsilon, SeedOf(round, i), stop)));

    public async Task<IEnumerable<Findings>> SearchAsync(Versions versions, List<SearchJob> jobs, CancellationToken stop) =>
        (await Task.WhenAll(simulators.Take(jobs.Count).Select((simulator, i) =>
            simulator.SearchAsync(versions, [.. jobs.Where((_, job) => job % simulators.Length == i)], stop)))).SelectMany(findings => findings);

    public async Task<Tally> EvaluateAsync(long round, Versions versions, Strategy? strategy, Pair[] pairs, int runs) =>
        Tally.Sum(await Task.WhenAll(pairs.Chunk(Math.Max(1, ShareOf(pairs.Length, simulators.Length - 1))).Select((share, i) =>
            simulators[i].EvaluateAsync(versions, strategy, share, runs, SeedOf(~round, i)))));

    // A grain that cannot be reached has nothing left to free.
    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(simulators.Concat<ISessionGrain>([Learner, Replay, Registry]).Select(grain => grain.CloseAsync())).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private int ShareOf(int total, int simulator) => (total + simulator) / simulators.Length;

    private ulong SeedOf(long round, int simulator) => Rng.Stream(Rng.Stream(session.Settings.Seed, round), simulator);
}
