using PbnStac.Storage;

namespace PbnStac.Grains.Interfaces;

/// <summary>The cluster's one list of runs, which holds them to the <see cref="ClusterLimits"/>. Its key is 0.</summary>
internal interface IRosterGrain : IGrainWithIntegerKey
{
    /// <summary>Starts a run and returns its name.</summary>
    /// <param name="name">The name wanted.</param>
    /// <param name="mayRename">Whether a number may be added to a name that is taken.</param>
    /// <param name="request">What to train.</param>
    /// <param name="earlier">A checkpoint to go on from, which the caller has just stored.</param>
    Task<string> SubmitAsync(string name, bool mayRename, [Immutable] RunRequest request, [Immutable] SavedCheckpoint? earlier);

    Task ResumeAsync(string name, double? seconds, DeviceChoice? device);

    Task DeleteAsync(string name);

    /// <summary>Every run. Those under way are asked for their status, which wakes them; one that does not answer is listed as last stored.</summary>
    Task<RunEntry[]> ListAsync();
}
