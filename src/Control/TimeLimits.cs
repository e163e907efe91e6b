namespace PbnStac.Control;

/// <summary>How a time limit is shared among the parts of a command.</summary>
internal static class TimeLimits
{
    // What is kept for measuring and saving the best so far: a fixed part and a share, but never more than a quarter.
    private const double ReservedSeconds = 1.5, ReservedShare = 0.04, MostSecondsByShare = 8, MostReservedShare = 0.25;

    /// <summary>The final measurement goes on for this long after the signal to stop.</summary>
    public static TimeSpan Grace { get; } = TimeSpan.FromSeconds(0.3);

    /// <summary>When to signal the stop, so that the result is there within the limit.</summary>
    public static TimeSpan UntilStop(TimeSpan limit)
    {
        double reserved = ReservedSeconds + Math.Min(MostSecondsByShare, ReservedShare * limit.TotalSeconds);
        return limit - TimeSpan.FromSeconds(Math.Min(MostReservedShare * limit.TotalSeconds, reserved));
    }
}
