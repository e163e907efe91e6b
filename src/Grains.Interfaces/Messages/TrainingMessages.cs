using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics.Attractors;
using PbnStac.Learner;
using PbnStac.Models;
using PbnStac.Storage;
using PbnStac.Storage.Formats;

namespace PbnStac.Grains.Interfaces.Messages;

/// <summary>How the messages of training travel between silos. They are never stored.</summary>
internal static class TrainingMessages
{
    public static Mapping[] Mappings =>
    [
        Mapping.Of<ulong[], byte[]>(Packing.ToBytes, Packing.FromBytes<ulong>),
        Mapping.OfNames((PasipStep.Survey, "survey"), (PasipStep.Stuck, "stuck"), (PasipStep.History, "history")),
        Mapping.Of<Session, SessionV1>(
            session => new(session.Run, session.Key, session.Problem, session.Settings),
            stored => new(stored.Run, stored.Key, stored.Problem, stored.Settings)),
        Mapping.Of<Versions, VersionsV1>(
            versions => new(versions.Weights, versions.Registered),
            stored => new(stored.Weights, stored.Registered)),
        Mapping.Of<BatchId, BatchV1>(
            batch => new(batch.Round, batch.Simulator),
            stored => new(stored.Round, stored.Simulator)),
        Mapping.Of<Experience, ExperienceV1>(
            rows => new(rows.Genes, rows.Branches, rows.Bits, rows.Choices, rows.Rewards, rows.Discounts, rows.Sets),
            stored => new(stored.Genes, stored.Branches, stored.Bits, stored.Choices, stored.Rewards, stored.Discounts, stored.Sets)),
        Mapping.Of<VisitCounts, VisitCountsV1>(
            counts => new(counts.Step, counts.Steps, counts.States, counts.Visits),
            stored => new(stored.Step, stored.Steps, stored.States, stored.Visits)),
        Mapping.Of<Pair, PairV1>(
            pair => new(pair.Source, pair.Goal),
            stored => new(stored.Source, stored.Goal)),
        Mapping.Of<LearnerStatus, LearnerStatusV1>(
            status => new(status.Updates, status.Loss, status.Exploration, status.Device),
            stored => new(stored.Updates, stored.Loss, stored.Exploration, stored.Device)),
    ];

    private sealed record SessionV1(string Run, string Key, Problem Problem, TrainingSettings Settings);

    private sealed record VersionsV1(long? Weights, int Registered);

    private sealed record BatchV1(long Round, int Simulator);

    private sealed record ExperienceV1(int Genes, int Branches, ulong[] Bits, int[] Choices, float[] Rewards, float[] Discounts, int Sets);

    private sealed record VisitCountsV1(PasipStep Step, int Steps, NetworkState[] States, int[] Visits);

    private sealed record PairV1(NetworkState Source, Goal Goal);

    private sealed record LearnerStatusV1(long Updates, double? Loss, ExplorationState Exploration, string Device);
}
