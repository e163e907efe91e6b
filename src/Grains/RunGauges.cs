namespace PbnStac.Grains;

/// <summary>
/// The figures of a run that its status does not hold. The grains on its silo write them, and <see cref="TrainingMetrics"/> reads them.
/// </summary>
internal sealed class RunGauges(string run, TimeProvider time)
{
    private long lastRound = time.GetTimestamp(), lastCheckpoint = time.GetTimestamp();

    public string Run => run;

    public int ReplaySize { get; set; }

    /// <summary>Transitions drawn for each one inserted.</summary>
    public double ReplayReuse { get; set; }

    /// <summary>The updates by which the learner is ahead of the weights that the simulators last took.</summary>
    public long Staleness { get; set; }

    public TimeSpan RoundAge => time.GetElapsedTime(lastRound);

    public TimeSpan CheckpointAge => time.GetElapsedTime(lastCheckpoint);

    public void NoteRound() => lastRound = time.GetTimestamp();

    public void NoteCheckpoint() => lastCheckpoint = time.GetTimestamp();
}
