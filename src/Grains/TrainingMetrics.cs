using System.Diagnostics.Metrics;
using PbnStac.Grains.Interfaces;

namespace PbnStac.Grains;

/// <summary>What a silo reports of its work. Counters have no labels; gauges have the name of a run, and only while it is under way.</summary>
internal sealed class TrainingMetrics : IDisposable
{
    public const string MeterName = "PbnStac";

    private readonly Meter meter = new(MeterName);

    public TrainingMetrics(ActiveRuns runs, SiloDuty duty, ComputePool pool)
    {
        Transitions = Counter("transitions", "Interventions played in episodes.");
        SearchJobs = Counter("search_jobs", "Search jobs done.");
        Updates = Counter("updates", "Updates of the network.");
        meter.CreateObservableCounter("pbnstac_busy_seconds", () => pool.Busy.TotalSeconds,
            description: "Time that the computing threads have been at work.");
        meter.CreateObservableGauge("pbnstac_threads", () => new Measurement<int>(duty.Threads, Label("role", duty.RoleName())),
            description: "Computing threads of this silo.");
        meter.CreateObservableGauge("pbnstac_memory_bytes", () => Environment.WorkingSet, description: "Resident memory of this silo.");
        meter.CreateObservableGauge("pbnstac_runs", () => runs.All().Length, description: "Runs that this silo is driving.");

        Gauge("run_updates", "Updates of the run so far.", run => run.Status.Latest?.Updates);
        Gauge("loss", "Mean loss of the last round.", run => run.Status.Latest?.Loss);
        Gauge("epsilon", "Chance of an exploring action.", run => run.Status.Latest?.Epsilon);
        Gauge("epb_boosts", "Exploration probability boosts so far.", run => run.Status.Latest?.Boosts);
        Gauge("attractors", "Entries in the registry.", run => run.Status.Latest?.Attractors);
        Gauge("evaluated_length", "Mean interventions of the network alone, when last evaluated.", run => run.Status.Evaluated?.MeanLength);
        Gauge("evaluated_failure_rate", "Share of failed runs in that evaluation.", run => run.Status.Evaluated?.FailureRate);
        Gauge("sessions", "Starts of the run, counting each recovery.", run => run.Status.Sessions);
        Gauge("simulators", "Simulator grains of the run.", run => run.Simulators);
        Gauge("replay_size", "Transitions in the replay buffer.", run => run.Gauges.ReplaySize);
        Gauge("replay_reuse", "Transitions drawn for each one inserted.", run => run.Gauges.ReplayReuse);
        Gauge("weight_staleness", "Updates by which the learner is ahead of the simulators.", run => run.Gauges.Staleness);
        Gauge("round_age_seconds", "Time since a round last ended, or since this silo took up the run.", run => run.Gauges.RoundAge.TotalSeconds);
        Gauge("checkpoint_age_seconds", "Time since a checkpoint was last stored, or since this silo took up the run.",
            run => run.Gauges.CheckpointAge.TotalSeconds);

        void Gauge(string name, string description, Func<RunDriver, double?> read) => meter.CreateObservableGauge(
            $"pbnstac_{name}",
            () => runs.All().SelectMany(run => read(run) is double value
                ? [new Measurement<double>(value, Label("run", run.Gauges.Run))]
                : Array.Empty<Measurement<double>>()),
            description: description);
    }

    public Counter<long> Transitions { get; }

    public Counter<long> SearchJobs { get; }

    public Counter<long> Updates { get; }

    public void Dispose() => meter.Dispose();

    private static KeyValuePair<string, object?> Label(string name, string value) => new(name, value);

    // A counter is exported only once it has been added to, and a rate needs its first value.
    private Counter<long> Counter(string name, string description)
    {
        Counter<long> counter = meter.CreateCounter<long>($"pbnstac_{name}", description: description);
        counter.Add(0);
        return counter;
    }
}
