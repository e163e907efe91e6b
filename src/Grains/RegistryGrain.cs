using PbnStac.Dynamics.Attractors;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner;
using PbnStac.Models;

namespace PbnStac.Grains;

internal sealed class RegistryGrain(ComputePool pool) : SessionGrain<AttractorRegistry>, IRegistryGrain
{
    private readonly ReorderBuffer<VisitCounts[]> deliveries = new();

    public async Task OpenAsync(Session session, NetworkState[] earlier) =>
        Open(session, await pool.RunAsync(() => new AttractorRegistry(session.Problem, session.Settings, earlier)));

    public Task ReportAsync(BatchId batch, VisitCounts[] counts)
    {
        deliveries.Put(batch, counts);
        return Task.CompletedTask;
    }

    public async Task<int> MergeAsync(long round)
    {
        List<VisitCounts[]> reports = deliveries.Release(round);
        int added = reports.Count == 0 ? State.Merge([], round) : await pool.RunAsync(() => State.Merge(reports.SelectMany(counts => counts), round));

        // Round 0 is PASIP step I, before there is any exploration to boost.
        if (added > 0 && round > 0) await GrainFactory.GetGrain<ILearnerGrain>(Session.Key).BoostAsync(State.Entries.Count);
        return State.Entries.Count;
    }

    public Task<NetworkState[]> EntriesAsync(int first) => Task.FromResult(State.Entries.Skip(first).ToArray());
}
