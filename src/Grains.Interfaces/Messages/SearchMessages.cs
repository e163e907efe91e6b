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
        Mapping.OfNames((JobKind.Confirm, "confirm"), (JobKind.Sweep, "sweep"), (JobKind.Explore, "explore")),
        Mapping.Of<Trial, TrialV1>(
            trial => new(trial.Rest, trial.Flips),
            stored => new(stored.From, stored.Flips)),
        Mapping.Of<SearchJob, JobV1>(
            job => new(job.Kind, job.Seed, job.Rests, job.Trials, job.Samples, job.Effort, job.Beacon),
            stored => new(stored.Kind, stored.Seed, stored.States, stored.Trials, stored.Samples, stored.Effort, stored.Target)),
        Mapping.Of<Findings, FindingsV1>(
            findings => new(findings.Kind, findings.Rests, findings.Moves, findings.StepsLeft),
            stored => new(stored.Kind, stored.States, stored.Measurements, stored.StepsLeft)),
    ];

    private sealed record TrialV1(int From, Intervention Flips);

    private sealed record JobV1(JobKind Kind, ulong Seed, NetworkState[] States, Trial[] Trials, int Samples, int Effort, Pattern? Target);

    private sealed record FindingsV1(JobKind Kind, NetworkState[] States, Move[] Measurements, double[] StepsLeft);
}
