using PbnStac.Grains.Interfaces;
using PbnStac.Learner;

namespace PbnStac.Grains;

internal sealed class ReplayGrain(ActiveRuns runs) : SessionGrain<ReplayBuffer>, IReplayGrain
{
    private readonly Inbox<Experience> inbox = new();

    public Task OpenAsync(Session session)
    {
        Open(session, new ReplayBuffer(session.Problem.Network.Size, session.Problem.Limits.MaxFlips, session.Settings.ReplayCapacity));
        return Task.CompletedTask;
    }

    public Task AddAsync(BatchId batch, Experience experience)
    {
        inbox.Put(batch, experience);
        return Task.CompletedTask;
    }

    public Task CommitAsync(long round)
    {
        inbox.Release(round).ForEach(State.Add);
        if (runs.GaugesOf(Session.Run) is { } gauges)
            (gauges.ReplaySize, gauges.ReplayReuse) = (State.Count, State.Sampled / (double)Math.Max(1, State.Inserted));
        return Task.CompletedTask;
    }

    public Task<Experience> SampleAsync(int rows, ulong seed) => Task.FromResult(State.Sample(rows, warmUp: Session.Settings.BatchSize, seed));
}
