namespace PbnStac.Silo;

/// <summary>A clock whose elapsed times leave out any suspension of the process, as by Ctrl-Z. Its dates and timers are not changed.</summary>
internal sealed class AwakeClock : TimeProvider, IDisposable
{
    // The clock is read every tick, so a much longer gap between two readings is a pause. A shorter limit takes a busy machine for a suspended one.
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1), ShortestPause = TimeSpan.FromSeconds(10);

    private readonly TimeProvider wall;
    private readonly ITimer ticker;
    private readonly Lock gate = new();
    private long lastReading, paused;

    public AwakeClock(TimeProvider wall)
    {
        this.wall = wall;
        lastReading = wall.GetTimestamp();
        ticker = wall.CreateTimer(_ => GetTimestamp(), state: null, Tick, Tick);
    }

    public override long TimestampFrequency => wall.TimestampFrequency;

    public override DateTimeOffset GetUtcNow() => wall.GetUtcNow();

    public override long GetTimestamp()
    {
        lock (gate)
        {
            long now = wall.GetTimestamp();
            if (wall.GetElapsedTime(lastReading, now) >= ShortestPause) paused += now - lastReading;
            lastReading = now;
            return now - paused;
        }
    }

    public void Dispose() => ticker.Dispose();
}
