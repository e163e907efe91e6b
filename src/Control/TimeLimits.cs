using PbnStac.Control.Problems;

namespace PbnStac.Control;

/// <summary>How a time limit is shared among the parts of a command.</summary>
internal static class TimeLimits
{
    // What is kept for measuring and saving the best so far: a fixed part and a share, but never more than a quarter.
    private const double ReservedSeconds = 1.5, ReservedShare = 0.04, MostSecondsByShare = 8, MostReservedShare = 0.25;

    // A search that finds nothing has no natural end. It gets this long, and more for each further source, up to a limit.
    private const int DefaultSeconds = 45, SecondsPerSource = 2, MostDefaultSeconds = 200;

    // The shares for a search that only proposes where another should begin, and for the search for one guaranteed step.
    private const double ShareForProposals = 0.2, ShareForGuarantees = 0.4;

    /// <summary>The final measurement goes on for this long after the signal to stop.</summary>
    public static TimeSpan Grace { get; } = TimeSpan.FromSeconds(0.3);

    public static TimeSpan DefaultFor(Question question) =>
        TimeSpan.FromSeconds(Math.Min(MostDefaultSeconds, DefaultSeconds + SecondsPerSource * Math.Max(0, question.Sources.Length - 1)));

    public static TimeSpan ForProposals(TimeSpan limit) => ShareForProposals * limit;

    public static TimeSpan ForGuarantees(TimeSpan limit) => ShareForGuarantees * limit;

    /// <summary>When to signal the stop, so that the result is there within the limit.</summary>
    public static TimeSpan UntilStop(TimeSpan limit)
    {
        double reserved = ReservedSeconds + Math.Min(MostSecondsByShare, ReservedShare * limit.TotalSeconds);
        return limit - TimeSpan.FromSeconds(Math.Min(MostReservedShare * limit.TotalSeconds, reserved));
    }
}
