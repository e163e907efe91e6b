using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Grains.Interfaces;
using PbnStac.Learner;
using PbnStac.Learner.Acting;
using PbnStac.Models;

namespace PbnStac.Grains;

internal sealed class SimulatorGrain(ComputePool pool, TrainingMetrics metrics) : SessionGrain<Simulator>, ISimulatorGrain
{
    private long? weightsVersion;

    protected override bool IsKept => false;

    private IRegistryGrain Registry => GrainFactory.GetGrain<IRegistryGrain>(Session.Key);

    public async Task OpenAsync(Session session) => Open(session, await pool.RunAsync(() => new Simulator(session.Problem, session.Settings)));

    public async Task RunPasipAsync(BatchId batch, int starts, ulong seed) =>
        await Registry.ReportAsync(batch, await pool.RunAsync(() => State.RunPasip(starts, seed)));

    public async Task PlayAsync(BatchId batch, Versions versions, int transitions, double epsilon, ulong seed, CancellationToken stop)
    {
        await CatchUpAsync(versions);
        var (experience, reports) = await pool.RunAsync(() => State.Play(transitions, epsilon, seed, stop));
        metrics.Transitions.Add(experience.Count);
        await GrainFactory.GetGrain<IReplayGrain>(Session.Key).AddAsync(batch, experience);
        if (reports.Length > 0) await Registry.ReportAsync(batch, reports);
    }

    public async Task<SearchResult[]> SearchAsync(Versions versions, SearchJob[] jobs, CancellationToken stop)
    {
        await CatchUpAsync(versions);
        SearchResult[] result = await pool.RunAsync(() => Array.ConvertAll(jobs, job => State.Search(job, stop)));
        metrics.SearchJobs.Add(jobs.Length);
        return result;
    }

    public async Task<Tally> EvaluateAsync(Versions versions, Strategy? strategy, Pair[] pairs, int runs, ulong seed)
    {
        await CatchUpAsync(versions);
        return await pool.RunAsync(() => State.Evaluate(strategy, pairs, runs, EarlyStopping.Horizon, seed));
    }

    private async Task CatchUpAsync(Versions versions)
    {
        if (State.Registered < versions.Registered)
        {
            NetworkState[] entries = await Registry.EntriesAsync(State.Registered);
            await pool.RunAsync(() => State.Register(entries));
        }
        if (versions.Weights is not long version || version == weightsVersion) return;
        float[] weights = await GrainFactory.GetGrain<ILearnerGrain>(Session.Key).GetWeightsAsync(version);
        await pool.RunAsync(() => State.Load(weights));
        weightsVersion = version;
    }
}
