using PbnStac.Grains.Interfaces;

namespace PbnStac.Grains;

/// <summary>One numbered slot of a <see cref="SimulatorPool"/>. A simulator can pull again all that it holds, so any new one can fill it.</summary>
internal sealed class SimulatorSlot(IGrainFactory grains, Session session, int number)
{
    private readonly Lock gate = new();
    private Activation? current;

    /// <summary>An open simulator on this silo: the one that is in the slot, or else a new one.</summary>
    public async Task<ISimulatorGrain> OnAsync(SiloAddress silo)
    {
        Activation activation;
        lock (gate)
        {
            if (current is null || !current.Silo.Equals(silo))
            {
                _ = ReleaseAsync();
                current = Activate(silo);
            }
            activation = current;
        }
        await activation.Opened;
        return activation.Grain;
    }

    /// <summary>Never fails: a simulator that cannot be reached has nothing left to free, or is collected when idle.</summary>
    public async Task ReleaseAsync()
    {
        Activation? leaving;
        lock (gate)
        {
            leaving = current;
            current = null;
        }
        if (leaving is not null) await leaving.Grain.CloseAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private Activation Activate(SiloAddress silo)
    {
        ISimulatorGrain grain = grains.GetGrain<ISimulatorGrain>(number, $"{session.Key}/{Guid.NewGuid():N}");
        return new Activation(silo, grain, RoleDirector.PlaceAsync(silo, () => grain.OpenAsync(session)));
    }

    private sealed record Activation(SiloAddress Silo, ISimulatorGrain Grain, Task Opened);
}
