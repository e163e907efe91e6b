using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Models;
using PbnStac.Storage.Formats;

namespace PbnStac.Grains.Interfaces.Messages;

/// <summary>How search jobs and their findings travel between silos. They are never stored.</summary>
internal static class SearchMessages
{
    public static Mapping[] Mappings =>
    [
        Mapping.OfNames((JobKind.Confirm, "confirm"), (JobKind.Sweep, "sweep"), (JobKind.BeamSearch, "explore")),
        Mapping.Of<Trial, TrialV1>(
            trial => new(trial.From, trial.Flips),
            stored => new(stored.From, stored.Flips)),
        Mapping.Of<KnownValue, KnownValueV2>(
            known => new(known.Witness, known.Value),
            stored => new(stored.State, stored.Value)),
        Mapping.Of<SearchJob, JobV2>(
            job => new(job.Kind, job.Seed, job.RestingStates, job.Trials, job.Samples, job.Effort, job.Width, job.AllowsGambles, job.CostToBeat,
                job.Known, job.AllowsLastResorts),
            stored => new(stored.Kind, stored.Seed, stored.States, stored.Trials, stored.Samples, stored.Effort)
            {
                Width = stored.Width,
                AllowsGambles = stored.AllowsGambles,
                AllowsLastResorts = stored.AllowsLastResorts,
                CostToBeat = stored.CostToBeat,
                Known = stored.Known,
            }),
        Mapping.Of<SearchResult, FindingsV2>(
            result => new(result.Kind, result.RestingStates, result.Moves, result.Estimates, result.Work, result.IsExhausted),
            stored => new(stored.Kind, stored.States, stored.Measurements, stored.Estimates)
            {
                Work = stored.Work,
                IsExhausted = stored.IsExhausted,
            }),
    ];

    private sealed record TrialV1(int From, Intervention Flips);

    private sealed record KnownValueV2(NetworkState State, double Value);

    private sealed record JobV2(
        JobKind Kind, ulong Seed, NetworkState[] States, Trial[] Trials, int Samples, int Effort,
        int Width, bool AllowsGambles, double CostToBeat, KnownValue[] Known, bool AllowsLastResorts);

    private sealed record FindingsV2(JobKind Kind, NetworkState[] States, Measurement[] Measurements, double[] Estimates, double Work,
        bool IsExhausted);
}
