using PbnStac.Control.Problems;

namespace PbnStac.Control.Search;

/// <summary>How often interventions are sampled: as often as a few seconds allow, so that small problems get precise answers.</summary>
/// <param name="First">The runs when an intervention is first measured.</param>
/// <param name="Confirmed">The fresh runs behind a chosen one.</param>
/// <param name="ConfirmedIfSure">The same for one that has had a single outcome so far.</param>
/// <param name="ConfirmedIfRisky">The most for one whose chance of failing for good is still too uncertain to choose by.</param>
internal sealed record SampleBudget(int First, int Confirmed, int ConfirmedIfSure, int ConfirmedIfRisky)
{
    /// <summary>Enough to drop an intervention that was only lucky.</summary>
    public const int FirstFresh = 512;

    // All these trade time for precision. The work is in runs times genes; oscillations take the bit-sliced kernel about ten times as long.
    private const double Work = 2e9, WorkWithOscillations = 2e8;
    private const int FewestFirst = 64, MostFirst = 1024;
    private const int ConfirmedForAllSources = 1 << 19, MostConfirmed = 32_768;
    private const int MostIfSureForAllPairs = 1024, MostIfSureForOneQuestion = 8192;
    private const int RiskyForAllSources = 1 << 20, MostIfRisky = 1 << 17;

    // Each instalment multiplies the fresh runs by this. Smaller steps drop a loser sooner, and take more rounds.
    private const long Growth = 8;

    /// <param name="problem">The problem.</param>
    /// <param name="settings">May fix the numbers.</param>
    /// <param name="sources">The resting states that strategies start from.</param>
    /// <param name="swept">The interventions that are tried in every resting state.</param>
    public static SampleBudget For(Problem problem, SearchSettings settings, int sources, double swept)
    {
        bool oscillates = problem.Attractors.Any(known => known.Size != 1);
        double runs = (oscillates ? WorkWithOscillations : Work) / problem.Network.Size;
        double trials = Math.Max(1, swept * Math.Max(sources, problem.Attractors.Length));
        int first = settings.Samples ?? (int)Math.Clamp(runs / trials, FewestFirst, MostFirst);

        bool isAllPairs = problem.Question is null;
        double starts = Math.Max(1, sources);
        double affordable = isAllPairs ? runs / (starts * starts) : ConfirmedForAllSources / starts;
        int confirmed = settings.ConfirmedSamples ?? (int)Math.Clamp(affordable, FirstFresh, MostConfirmed);
        int ifSure = Math.Min(confirmed, isAllPairs ? MostIfSureForAllPairs : MostIfSureForOneQuestion);
        int ifRisky = isAllPairs ? confirmed : Math.Max(confirmed, (int)Math.Min(MostIfRisky, RiskyForAllSources / starts));
        return new(first, confirmed, ifSure, ifRisky);
    }

    /// <summary>The next instalment for a chosen intervention that has so many fresh runs; 0 when it has enough.</summary>
    public int More(int have, bool looksSure, bool isRisky)
    {
        int enough = looksSure ? ConfirmedIfSure : isRisky ? ConfirmedIfRisky : Confirmed;
        long next = have < FirstFresh ? FirstFresh : Growth * have;
        return Math.Max(0, (int)Math.Min(enough, next) - have);
    }
}
