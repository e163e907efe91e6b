using System.Collections.Concurrent;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Simulation;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner;

namespace PbnStac.Grains;

/// <summary>Scatters work over a session's simulators and gathers their results.</summary>
/// <remarks>
/// Simulators follow the silos that come and go, and the share of one that is lost is done again by another.
/// Without any simulator silo the work waits, until <c>giveUp</c> is signalled.
/// </remarks>
internal sealed class SimulatorPool(IGrainFactory grains, Silos silos, Session session, TimeProvider time, CancellationToken giveUp)
{
    // Together these must outlast the time that the cluster takes to declare a silo dead. More delays the report of a lasting fault.
    private const int MostTries = 120;
    private static readonly TimeSpan BetweenTries = TimeSpan.FromSeconds(0.5);

    // After a stop. Longer keeps the findings of a job that is slow to notice it, but someone is waiting.
    private static readonly TimeSpan LongestWrapUp = TimeSpan.FromSeconds(3);

    private readonly ConcurrentDictionary<int, SimulatorSlot> slots = [];
    private int setbacks;

    public int Count => slots.Count;

    public bool IsWaiting { get; private set; }

    /// <summary>Rises whenever work has to wait or to be done again, for want of a silo.</summary>
    public int Setbacks => Volatile.Read(ref setbacks);

    public Task OpenAsync() => OnEachAsync((_, _) => Task.CompletedTask);

    public Task CloseAsync() => Task.WhenAll(slots.Values.Select(slot => slot.ReleaseAsync()));

    /// <summary>PASIP step I, which counts as round 0.</summary>
    public Task RunPasipAsync(int starts) =>
        OnEachAsync((simulator, share) => simulator.RunPasipAsync(new BatchId(0, share.Number), share.Of(starts), SeedOf(0, share)));

    public Task PlayAsync(long round, Versions versions, int transitions, double epsilon, CancellationToken stop) =>
        OnEachAsync((simulator, share) => WrapUpAsync(
            simulator.PlayAsync(new BatchId(round, share.Number), versions, share.Of(transitions), epsilon, SeedOf(round, share), stop), stop));

    /// <summary>After a stop, the results are what the jobs had found by then.</summary>
    public async Task<IEnumerable<SearchResult>> SearchAsync(Versions versions, List<SearchJob> jobs, CancellationToken stop)
    {
        SearchResult[][] results = await OnEachAsync(async (simulator, share) =>
        {
            SearchJob[] own = share.RoundRobin(jobs);
            if (own.Length == 0) return [];
            try
            {
                Task<SearchResult[]> search = simulator.SearchAsync(versions, own, stop);
                await WrapUpAsync(search, stop);
                return await search;
            }
            catch (Exception lost) when (lost is OperationCanceledException or OrleansException && stop.IsCancellationRequested)
            {
                // The other simulators' findings still count.
                return [];
            }
        });
        return results.SelectMany(result => result);
    }

    /// <summary>Plays the strategy, or the network where none is given.</summary>
    public async Task<Tally> EvaluateAsync(long round, Versions versions, Strategy? strategy, Pair[] pairs, int runs)
    {
        Tally[] results = await OnEachAsync(async (simulator, share) =>
        {
            // The complement of the round keeps these random numbers apart from the episodes'.
            Pair[] own = share.Block(pairs);
            return own.Length > 0 ? await simulator.EvaluateAsync(versions, strategy, own, runs, SeedOf(~round, share)) : new Tally();
        });
        return Tally.Sum(results);
    }

    /// <summary>Waits for a call, but for <see cref="LongestWrapUp"/> at most once it has been told to stop.</summary>
    private async Task WrapUpAsync(Task call, CancellationToken stop)
    {
        await call.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!call.IsCompleted)
            await call.WaitAsync(LongestWrapUp, time, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!call.IsCompleted) throw new OperationCanceledException(stop);
        await call;
    }

    private ulong SeedOf(long round, Share share) => Rng.Stream(Rng.Stream(session.Settings.Seed, round), share.Number);

    private Task<bool[]> OnEachAsync(Func<ISimulatorGrain, Share, Task> work) => OnEachAsync(async (simulator, share) =>
    {
        await work(simulator, share);
        return true;
    });

    private async Task<T[]> OnEachAsync<T>(Func<ISimulatorGrain, Share, Task<T>> work)
    {
        SiloAddress[] placement = await WaitForSilosAsync();
        ReleaseSlotsFrom(placement.Length);
        return await Task.WhenAll(placement.Select((silo, number) => WithRetriesAsync(new Share(number, placement.Length), silo, work)));
    }

    private void ReleaseSlotsFrom(int first)
    {
        foreach (int spare in slots.Keys.Where(number => number >= first))
            if (slots.TryRemove(spare, out SimulatorSlot? slot)) _ = slot.ReleaseAsync();
    }

    private async Task<T> WithRetriesAsync<T>(Share share, SiloAddress silo, Func<ISimulatorGrain, Share, Task<T>> work)
    {
        SimulatorSlot slot = slots.GetOrAdd(share.Number, number => new SimulatorSlot(grains, session, number));
        for (int tries = 1; ; tries++)
        {
            try
            {
                return await work(await slot.OnAsync(silo), share);
            }
            catch (Exception lost) when (lost is OrleansException or StateLostException && tries < MostTries)
            {
                Interlocked.Increment(ref setbacks);
                _ = slot.ReleaseAsync();
                await Task.Delay(BetweenTries, time, giveUp);
                SiloAddress[] placement = await WaitForSilosAsync();
                silo = placement[share.Number % placement.Length];
            }
        }
    }

    /// <summary>The silo of each simulator, once there is any.</summary>
    private async Task<SiloAddress[]> WaitForSilosAsync()
    {
        while (true)
        {
            SiloAddress[] placement = silos.PlaceSimulators(session.Settings.Simulators);
            IsWaiting = placement.Length == 0;
            if (!IsWaiting) return placement;
            Interlocked.Increment(ref setbacks);
            await Task.Delay(BetweenTries, time, giveUp);
        }
    }

    /// <summary>The part of some work that falls to simulator <paramref name="Number"/> of <paramref name="Simulators"/>.</summary>
    private readonly record struct Share(int Number, int Simulators)
    {
        public int Of(int total) => (total + Number) / Simulators;

        public T[] RoundRobin<T>(IEnumerable<T> items)
        {
            var (number, simulators) = this;
            return [.. items.Where((_, i) => i % simulators == number)];
        }

        public T[] Block<T>(T[] items)
        {
            int size = (items.Length + Simulators - 1) / Simulators;
            return [.. items.Skip(Number * size).Take(size)];
        }
    }
}
