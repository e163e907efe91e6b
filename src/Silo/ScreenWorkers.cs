using System.Collections.Concurrent;
using System.Threading.Channels;
using PbnStac.Control.Screens;
using PbnStac.Grains;
using PbnStac.Grains.Interfaces;
using PbnStac.Grains.Interfaces.Messages;
using PbnStac.Silo.Redis;

namespace PbnStac.Silo;

/// <summary>Runs a screen's jobs on the simulator silos of a cluster, one at a time for each of their threads.</summary>
/// <remarks>It follows the silos that come and go. A job's result depends on the job alone, so one that is lost is simply done again.</remarks>
internal sealed class ScreenWorkers : IScreenWorkers
{
    // Together these must outlast the time that the cluster takes to declare a silo dead. More delays the report of a lasting fault.
    private const int MostTries = 120;
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.5), LongestClose = TimeSpan.FromSeconds(1);

    private readonly IGrainFactory grains;
    private readonly ScreenSetup setup;
    private readonly Action<string> warn;
    private readonly Channel<Slot> free = Channel.CreateUnbounded<Slot>();
    private readonly ConcurrentDictionary<SiloAddress, Slot[]> silos = [];
    private readonly CancellationTokenSource closing = new();
    private readonly Task watch;

    // Ends when any silo is lost. A call to a live one may have gone through the lost one's gateway, and would never be answered.
    private volatile TaskCompletionSource loss = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public ScreenWorkers(IGrainFactory grains, IMembershipTable members, ScreenSetup setup, Action<string> warn)
    {
        (this.grains, this.setup, this.warn) = (grains, setup, warn);
        watch = WatchAsync(members);
    }

    public int Count => Math.Max(1, silos.Values.Sum(slots => slots.Length));

    public async Task<FateTally[]> RunAsync(ScreenJob job, CancellationToken stop)
    {
        for (int tries = 1; ; tries++)
        {
            Slot slot = await TakeSlotAsync(stop);
            try
            {
                Task lost = loss.Task;
                Task<byte[]> call = CallAsync(slot, job, stop);
                if (await Task.WhenAny(call, lost).WaitAsync(stop) == lost) throw new StateLostException("A silo was lost.");
                return ScreenMessages.Unpack(await call, job);
            }
            catch (Exception failure) when (IsLoss(failure) && tries < MostTries)
            {
                _ = slot.CloseAsync();
                await Task.Delay(Pause, stop);
            }
            finally
            {
                free.Writer.TryWrite(slot);
            }
        }
    }

    public void Dispose()
    {
        closing.Cancel();
        Task closed = Task.WhenAll([watch, .. silos.Values.SelectMany(slots => slots).Select(slot => slot.CloseAsync())]);
        closed.WaitAsync(LongestClose).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        closing.Dispose();
    }

    // A silo that is shutting down cancels its calls. If the screen itself was stopped, the pause before the next try ends it.
    private static bool IsLoss(Exception failure) => failure is StateLostException or OperationCanceledException || ClusterClient.IsOutage(failure);

    private async Task<Slot> TakeSlotAsync(CancellationToken stop)
    {
        while (true)
        {
            Slot slot = await free.Reader.ReadAsync(stop);
            if (silos.ContainsKey(slot.Silo)) return slot;
        }
    }

    private async Task<byte[]> CallAsync(Slot slot, ScreenJob job, CancellationToken stop)
    {
        if (slot.Grain is not { } grain)
        {
            slot.Grain = grain = grains.GetGrain<IScreenGrain>(Guid.NewGuid());
            await RoleDirector.PlaceAsync(slot.Silo, () => grain.OpenAsync(setup));
        }
        return await grain.RunAsync(job, stop);
    }

    private async Task WatchAsync(IMembershipTable members)
    {
        for (CancellationToken closed = closing.Token; ; await Task.Delay(Pause, closed))
        {
            try
            {
                Follow(await ClusterRedis.ActiveSilosAsync(members, closed));
            }
            catch (Exception failure) when (ClusterClient.IsOutage(failure))
            {
                // The silos that are known work on while Redis is away.
            }
        }
    }

    private void Follow(MembershipEntry[] active)
    {
        foreach (MembershipEntry silo in active.Where(silo => !silos.ContainsKey(silo.SiloAddress)))
        {
            SiloDuty duty = SiloDuty.Of(silo.SiloName);
            Slot[] slots = [.. Enumerable.Range(0, duty.Role.HasFlag(Role.Simulator) ? duty.Threads : 0).Select(_ => new Slot(silo.SiloAddress))];
            silos[silo.SiloAddress] = slots;
            foreach (Slot slot in slots) free.Writer.TryWrite(slot);
        }
        foreach (SiloAddress gone in silos.Keys.Except(active.Select(silo => silo.SiloAddress)))
        {
            silos.TryRemove(gone, out _);
            warn(silos.Values.Any(slots => slots.Length > 0)
                ? $"The silo at {gone.Endpoint} is gone. The others do its work."
                : "The cluster has no simulator silo left. The screen waits for one; Ctrl-C keeps what is done.");
            TaskCompletionSource ended = loss;
            loss = new(TaskCreationOptions.RunContinuationsAsynchronously);
            ended.SetResult();
        }
    }

    /// <summary>One thread of a silo, with its grain once that is needed.</summary>
    private sealed class Slot(SiloAddress silo)
    {
        public SiloAddress Silo => silo;

        public IScreenGrain? Grain { get; set; }

        /// <summary>Never fails: a grain that cannot be reached has nothing left to free, or is collected when idle.</summary>
        public async Task CloseAsync()
        {
            IScreenGrain? leaving = Grain;
            Grain = null;
            if (leaving is not null) await leaving.CloseAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
