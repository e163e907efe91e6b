using PbnStac.Control.Screens;

namespace PbnStac.Grains.Interfaces;

/// <summary>One thread's worth of a client's screen, on a simulator silo. It stores nothing: a lost job is given to another.</summary>
internal interface IScreenGrain : ISessionGrain, IGrainWithGuidKey
{
    [ResponseTimeout("00:10:00")]
    Task OpenAsync([Immutable] ScreenSetup setup);

    /// <summary>A <see cref="FateTally"/> for each set of the job, packed.</summary>
    [ResponseTimeout("01:00:00")]
    [return: Immutable]
    Task<byte[]> RunAsync([Immutable] ScreenJob job, CancellationToken stop);
}
