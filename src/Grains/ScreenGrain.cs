using PbnStac.Control.Screens;
using PbnStac.Grains.Interfaces;
using PbnStac.Grains.Interfaces.Messages;

namespace PbnStac.Grains;

[PlacedByRole]
internal sealed class ScreenGrain(ComputePool pool) : Grain, IScreenGrain
{
    private ScreenSimulator? simulator;

    public async Task OpenAsync(ScreenSetup setup) => simulator = await pool.RunAsync(() => new ScreenSimulator(setup));

    public async Task<byte[]> RunAsync(ScreenJob job, CancellationToken stop)
    {
        ScreenSimulator opened = simulator ?? throw new StateLostException($"{nameof(ScreenGrain)} has lost its state.");
        return await pool.RunAsync(() => ScreenMessages.Pack(opened.Run(job, stop)));
    }

    public Task CloseAsync()
    {
        DeactivateOnIdle();
        return Task.CompletedTask;
    }
}
