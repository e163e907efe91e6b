using Orleans.Concurrency;
using PbnStac.Control.Problems;
using PbnStac.Storage;

namespace PbnStac.Grains.Interfaces;

/// <summary>One unbroken attempt at a run. Its grains hold their state in memory only, and share its key.</summary>
/// <remarks>After a failure the run opens a new session from its checkpoint, so nothing that the old one still sends can arrive in it.</remarks>
internal sealed record Session(string Run, string Key, Problem Problem, TrainingSettings Settings);

/// <summary>A grain that lives for one <see cref="Session"/>. Once it has lost its state, its calls throw <see cref="StateLostException"/>.</summary>
internal interface ISessionGrain : IGrain
{
    /// <summary>Frees what the grain holds, once the work in hand is done.</summary>
    [AlwaysInterleave]
    Task CloseAsync();
}

[GenerateSerializer]
internal sealed class StateLostException(string message) : Exception(message);
