using PbnStac.Grains.Interfaces;

namespace PbnStac.Grains;

/// <summary>One place among a session's simulators. A simulator holds nothing that it cannot pull again, so any new one can take the seat.</summary>
internal sealed class SimulatorSeat(IGrainFactory grains, Session session, int number)
{
    private readonly Lock gate = new();
    private (SiloAddress Silo, ISimulatorGrain Grain, Task Opened)? holder;

    /// <summary>An open simulator on this silo: the one that has the seat, or else a new one.</summary>
    public async Task<ISimulatorGrain> OnAsync(SiloAddress silo)
    {
        (SiloAddress, ISimulatorGrain Grain, Task Opened) current;
        lock (gate)
        {
            if (holder?.Silo.Equals(silo) != true)
            {
                _ = VacateAsync();
                ISimulatorGrain grain = grains.GetGrain<ISimulatorGrain>(number, $"{session.Key}/{Guid.NewGuid():N}");
                holder = (silo, grain, RoleDirector.PlaceAsync(silo, () => grain.OpenAsync(session)));
            }
            current = holder!.Value;
        }
        await current.Opened;
        return current.Grain;
    }

    /// <summary>Never fails: a simulator that cannot be reached has nothing left to free, or is collected when idle.</summary>
    public async Task VacateAsync()
    {
        ISimulatorGrain? leaving;
        lock (gate) (leaving, holder) = (holder?.Grain, null);
        if (leaving is not null) await leaving.CloseAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
