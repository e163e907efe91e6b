using PbnStac.Control.Policies;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner;
using PbnStac.Storage;

namespace PbnStac.Grains;

internal sealed class ReplayGrain(ActiveRuns runs) : SessionGrain<ReplayBuffer>, IReplayGrain
{
    private readonly ReorderBuffer<Experience> deliveries = new();

    public Task OpenAsync(Session session)
    {
        var (_, _, problem, settings) = session;
        int branches = problem.Limits.MaxFlips;
        var (genes, sets) = settings.Preset == Preset.Sampled ? (CoreProblem.Of(problem).Network.Size, branches) : (problem.Network.Size, 0);
        Open(session, new ReplayBuffer(genes, branches, settings.ReplayCapacity, settings.TerminalShare, sets));
        return Task.CompletedTask;
    }

    public Task AddAsync(BatchId batch, Experience experience)
    {
        deliveries.Put(batch, experience);
        return Task.CompletedTask;
    }

    public Task CommitAsync(long round)
    {
        deliveries.Release(round).ForEach(State.Add);
        RunGauges? gauges = runs.GaugesOf(Session.Run);
        gauges?.ReplaySize = State.Count;
        gauges?.ReplayReuse = State.Sampled / (double)Math.Max(1, State.Inserted);
        return Task.CompletedTask;
    }

    public Task<Experience> SampleAsync(int rows, ulong seed) => Task.FromResult(State.Sample(rows, warmUp: Session.Settings.BatchSize, seed));
}
