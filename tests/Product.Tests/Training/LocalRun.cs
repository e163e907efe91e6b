using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Dynamics;
using PbnStac.Grains.Interfaces;
using PbnStac.Models;
using PbnStac.Silo;
using PbnStac.Storage;

namespace PbnStac.Product.Tests.Training;

/// <summary>Trains on real grains in a silo inside the test's process.</summary>
internal static class LocalRun
{
    public static CancellationToken Stop => TestContext.Current.CancellationToken;

    /// <summary>A network that is enough for a few attractors, and quick.</summary>
    public static TrainingSettings Small(Preset preset = Preset.Default) =>
        (preset == Preset.Paper ? TrainingSettings.Paper : new TrainingSettings()) with { Hidden = 64, BatchSize = 64, Device = DeviceChoice.Cpu };

    public static Problem AllPairs(BooleanNetwork network, Limits? limits = null) =>
        new ProblemBuilder(network, limits ?? new Limits(), new AttractorOptions { Starts = 0 }, Stop).AllPairs();

    public static async Task<RunData> TrainAsync(Problem problem, TrainingSettings settings, Checkpoint? earlier = null)
    {
        await using EmbeddedSilo silo = await EmbeddedSilo.StartAsync(2);
        IRunGrain run = silo.Grains.GetGrain<IRunGrain>("test");
        await run.StartAsync(new RunRequest("model", [], problem, settings), earlier);
        RunStatus status;
        while (!(status = await run.GetStatusAsync()).IsOver()) await Task.Delay(50, Stop);
        Assert.True(status.Phase == RunPhase.Finished, $"{status.Phase}: {status.Error}");
        return (await run.FetchAsync())!;
    }
}
