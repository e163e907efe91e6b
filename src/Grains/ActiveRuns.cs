namespace PbnStac.Grains;

/// <summary>The runs that this silo is driving.</summary>
internal sealed class ActiveRuns
{
    private readonly Dictionary<string, RunDriver> drivers = [];
    private readonly Lock gate = new();
    private bool isClosed;

    public RunDriver[] All()
    {
        lock (gate) return [.. drivers.Values];
    }

    public RunGauges? GaugesOf(string run)
    {
        lock (gate) return drivers.GetValueOrDefault(run)?.Gauges;
    }

    /// <summary>False once the silo is stopping.</summary>
    public bool TryAdd(string run, RunDriver driver)
    {
        lock (gate)
        {
            if (!isClosed) drivers[run] = driver;
            return !isClosed;
        }
    }

    public void Remove(string run, RunDriver driver)
    {
        lock (gate)
        {
            if (drivers.GetValueOrDefault(run) == driver) drivers.Remove(run);
        }
    }

    /// <summary>Has every run save a checkpoint and let go, and takes no more.</summary>
    public Task LeaveAllAsync()
    {
        lock (gate) isClosed = true;
        RunDriver[] leaving = All();
        foreach (RunDriver driver in leaving) driver.Leave();
        return Task.WhenAll(leaving.Select(driver => driver.Ended));
    }
}
