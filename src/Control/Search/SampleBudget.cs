using PbnStac.Control.Problems;

namespace PbnStac.Control.Search;

/// <summary>How often interventions are sampled: as often as a few seconds allow, so that small problems get precise answers.</summary>
/// <param name="First">The runs when an intervention is first measured.</param>
/// <param name="Confirmed">The fresh runs behind a chosen one.</param>
/// <param name="ConfirmedIfSure">The same for one that has had a single outcome so far.</param>
internal sealed record SampleBudget(int First, int Confirmed, int ConfirmedIfSure)
{
    /// <summary>Enough to drop an intervention that was only lucky.</summary>
    public const int FirstFresh = 512;

    // Runs times genes. Oscillations take the bit-sliced kernel about ten times as long.
    private const double Work = 2e9, WorkWithOscillations = 2e8;

    /// <param name="problem">The problem.</param>
    /// <param name="settings">May fix the numbers.</param>
    /// <param name="sources">The rests that strategies start from.</param>
    /// <param name="swept">The interventions that are tried in every rest.</param>
    public static SampleBudget For(Problem problem, SearchSettings settings, int sources, double swept)
    {
        double runs = (problem.Attractors.All(known => known.Size == 1) ? Work : WorkWithOscillations) / problem.Network.Size;
        int first = settings.Samples ?? (int)Math.Clamp(runs / Math.Max(1, swept * Math.Max(sources, problem.Attractors.Length)), 64, 1024);
        double each = problem.Question is null ? runs / Math.Max(1.0, (double)sources * sources) : (1 << 19) / Math.Max(1.0, sources);
        int confirmed = settings.ConfirmedSamples ?? (int)Math.Clamp(each, FirstFresh, 32_768);
        return new(first, confirmed, Math.Min(confirmed, problem.Question is null ? 1024 : 8192));
    }

    /// <summary>The next instalment for a chosen intervention that has so many fresh runs; 0 when it has enough.</summary>
    public int More(int have, bool looksSure)
    {
        int enough = looksSure ? ConfirmedIfSure : Confirmed;
        return Math.Max(0, (int)Math.Min(enough, have < FirstFresh ? FirstFresh : 8L * have) - have);
    }
}
