namespace PbnStac.Control.Screens;

/// <summary>How long a screen simulates the cells that no trap space decides. All lengths are in sweeps.</summary>
/// <remarks>Cells are run in ever longer stages. A stage is quiet for a set if none of its cells got into a smaller trap space.</remarks>
internal sealed class Patience(int drawsPerSweep)
{
    // Most cells are decided after the first stage. A longer one wastes time on them, a shorter one on looking for trap spaces.
    public const int FirstStage = 20, Growth = 2;

    // A quiet stage of this many sweeps, or in a small network of this many draws, is taken to show that the cells oscillate.
    // More finds slower transients, and costs time in proportion wherever markers oscillate.
    private const int QuietSweeps = 80, QuietDraws = 4096;

    // The same where every fate is proved, or none is judged yet, and the cells are run only for their states.
    private const int QuietDrawsOnceDecided = 512;

    // Markers that look steady without proof are watched for this many times as long: a false success is the worse mistake.
    private const int LongerForSuccess = 4;

    // No further stage is begun after this many draws for each layer of a job, or this many sweeps if that is more.
    private const long MostDraws = 200_000, MostSweeps = 1024;

    /// <summary>Whether a quiet stage of this length ends the watch over a set's cells.</summary>
    public bool IsLongEnough(int sweeps, FateTally seeming)
    {
        int draws = seeming.DoubtfulSuccesses + seeming.DoubtfulFailures > 0 ? QuietDraws : QuietDrawsOnceDecided;
        return sweeps >= Math.Max(QuietSweeps, draws / Math.Max(1, drawsPerSweep)) * (seeming.DoubtfulSuccesses > 0 ? LongerForSuccess : 1);
    }

    /// <summary>Whether a job must end, after so many sweeps in all its batches.</summary>
    public bool IsExhausted(long sweeps, int cells) => sweeps >= cells * Math.Max(MostSweeps, MostDraws / Math.Max(1, drawsPerSweep));
}
