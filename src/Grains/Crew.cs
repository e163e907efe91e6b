using System.Collections.Concurrent;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner;
using PbnStac.Storage;

namespace PbnStac.Grains;

/// <summary>The grains of one session, and the sharing out of work among its simulators.</summary>
/// <remarks>
/// Learner, replay buffer and registry live on the run's own silo. Simulators follow the silos that come and go, and the share of
/// one that is lost is done again by another. Without any simulator silo the work waits, until <c>giveUp</c> is signalled.
/// </remarks>
internal sealed class Crew(IGrainFactory grains, Silos silos, Session session, TimeProvider time, CancellationToken giveUp) : IAsyncDisposable
{
    // The tries outlast the time that the cluster takes to declare a silo dead.
    private const int MostTries = 120;

    private static readonly TimeSpan BetweenTries = TimeSpan.FromSeconds(0.5), LongestClose = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<int, SimulatorSeat> seats = [];

    public ILearnerGrain Learner { get; } = grains.GetGrain<ILearnerGrain>(session.Key);

    public IReplayGrain Replay { get; } = grains.GetGrain<IReplayGrain>(session.Key);

    public IRegistryGrain Registry { get; } = grains.GetGrain<IRegistryGrain>(session.Key);

    public int Simulators => seats.Count;

    public bool IsWaiting { get; private set; }

    public Task OpenAsync(Checkpoint? earlier) => Task.WhenAll(
        RoleDirector.PlaceAsync(silos.Local, () => Task.WhenAll(
            Learner.OpenAsync(session, earlier?.Trainer), Replay.OpenAsync(session), Registry.OpenAsync(session, earlier?.Registry ?? []))),
        EachAsync((_, _, _) => Task.CompletedTask));

    public Task SurveyAsync(int starts) =>
        EachAsync((simulator, i, count) => simulator.SurveyAsync(new BatchId(0, i), ShareOf(starts, i, count), SeedOf(0, i)));

    public Task PlayAsync(long round, Versions versions, int transitions, double epsilon, CancellationToken stop) =>
        EachAsync((simulator, i, count) =>
            simulator.PlayAsync(new BatchId(round, i), versions, ShareOf(transitions, i, count), epsilon, SeedOf(round, i), stop));

    public async Task<IEnumerable<Findings>> SearchAsync(Versions versions, List<SearchJob> jobs, CancellationToken stop) =>
        (await EachAsync(async (simulator, i, count) => i < jobs.Count
            ? await simulator.SearchAsync(versions, [.. jobs.Where((_, job) => job % count == i)], stop)
            : []))
        .SelectMany(findings => findings);

    public async Task<Tally> EvaluateAsync(long round, Versions versions, Strategy? strategy, Pair[] pairs, int runs) =>
        Tally.Sum(await EachAsync(async (simulator, i, count) =>
        {
            int each = ShareOf(pairs.Length, count - 1, count);
            Pair[] share = [.. pairs.Skip(i * each).Take(each)];
            return share.Length > 0 ? await simulator.EvaluateAsync(versions, strategy, share, runs, SeedOf(~round, i)) : new Tally();
        }));

    // A grain that cannot be reached has nothing left to free.
    public async ValueTask DisposeAsync() =>
        await Task.WhenAll([Learner.CloseAsync(), Replay.CloseAsync(), Registry.CloseAsync(), .. seats.Values.Select(seat => seat.VacateAsync())])
        .WaitAsync(LongestClose, time, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private static int ShareOf(int total, int simulator, int simulators) => (total + simulator) / simulators;

    private ulong SeedOf(long round, int simulator) => Rng.Stream(Rng.Stream(session.Settings.Seed, round), simulator);

    private Task<bool[]> EachAsync(Func<ISimulatorGrain, int, int, Task> work) => EachAsync(async (simulator, i, count) =>
    {
        await work(simulator, i, count);
        return true;
    });

    /// <param name="work">Is given a simulator, its number, and how many there are.</param>
    private async Task<T[]> EachAsync<T>(Func<ISimulatorGrain, int, int, Task<T>> work)
    {
        SiloAddress[] spread = await SpreadAsync();
        foreach (int spare in seats.Keys.Where(i => i >= spread.Length))
            if (seats.TryRemove(spare, out SimulatorSeat? seat)) _ = seat.VacateAsync();
        return await Task.WhenAll(spread.Select((silo, i) => OnSeatAsync(i, silo, simulator => work(simulator, i, spread.Length))));
    }

    private async Task<T> OnSeatAsync<T>(int number, SiloAddress silo, Func<ISimulatorGrain, Task<T>> work)
    {
        SimulatorSeat seat = seats.GetOrAdd(number, _ => new SimulatorSeat(grains, session, number));
        for (int tries = 1; ; tries++)
        {
            try
            {
                return await work(await seat.OnAsync(silo));
            }
            catch (Exception lost) when (lost is OrleansException or StateLostException && tries < MostTries)
            {
                _ = seat.VacateAsync();
                await Task.Delay(BetweenTries, time, giveUp);
                SiloAddress[] spread = await SpreadAsync();
                silo = spread[number % spread.Length];
            }
        }
    }

    private async Task<SiloAddress[]> SpreadAsync()
    {
        while (true)
        {
            SiloAddress[] spread = silos.Spread(session.Settings.Simulators);
            IsWaiting = spread.Length == 0;
            if (!IsWaiting) return spread;
            await Task.Delay(BetweenTries, time, giveUp);
        }
    }
}
