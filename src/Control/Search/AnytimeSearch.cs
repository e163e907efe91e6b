using PbnStac.Control.Heuristics;
using PbnStac.Control.Problems;
using PbnStac.Control.Search.Beam;
using PbnStac.Dynamics.Simulation;

namespace PbnStac.Control.Search;

/// <summary>Decides which beam searches to run for one question, and when to stop.</summary>
/// <remarks>
/// A narrow beam finds some sure path first. Ever wider ones then look for a cheaper path, by turns with and without gambles: complete anytime beam
/// search (Zhang, 1998). Where a gamble looks better, <see cref="LaoStar"/> names the outcomes that still need a way on.
/// </remarks>
internal sealed class AnytimeSearch(DecisionProcess mdp, OutcomeTable table, int[] sources, SearchSettings settings)
{
    // The beam is doubled after so many searches from a rest. Restarts give variety; width gets round what misleads the heuristic.
    private const int TriesPerDoubling = 4, MostDoublings = 8;

    // A rest with no sure way on is given up when so many searches from it had room for all that they met.
    private const int MostExhaustedTries = 12;

    // An outcome of a gamble counts as a dead end after so many searches without a way on. They go on if the strategy depends on it.
    private const int TriesOfTip = 4;

    // An outcome that is rarer than this keeps the first way on that is found.
    private const double LeastChanceToImprove = 0.02;

    // In steps: a smaller gain is not worth a search, and a path must beat the best by this much.
    private const double LeastGain = 0.03;

    // The work that is spent without a gain is the patience times the steps that might be saved, within these limits.
    private const double LeastRoom = 1, MostRoom = 3;
    private const int WorkPerSource = 20;

    // Limits on what a job is told: they keep messages small.
    private const int MostProposals = 64, MostKnownValues = 400;

    private readonly LaoStar laoStar = new(mdp, table, sources);
    private readonly Dictionary<int, Root> roots = [];
    private readonly Dictionary<int, double> estimates = [];
    private double work;
    private double workAtLastGain;
    private double bestValue = double.MaxValue;

    /// <summary>Whether each source has a strategy that is proved to be as cheap as can be.</summary>
    public bool HasMetLowerBounds(ValueIteration best) => Array.TrueForAll(sources, source => Room(best, source) < LeastGain);

    /// <param name="rests">The catalog's numbers of the findings' rests, the root first.</param>
    /// <param name="result">The result of a beam search.</param>
    public void Note(int[] rests, SearchResult result)
    {
        work += result.Work;
        if (result.IsExhausted) RootAt(rests[0]).ExhaustedTries++;
        foreach (var (rest, estimate) in rests.Zip(result.Estimates))
            if (estimate > 0) estimates[rest] = estimate;
    }

    /// <summary>Searches that can run side by side; none when no more are worth making.</summary>
    public List<SearchJob> Next(ValueIteration best, int samples, Rng rng)
    {
        if (!HasPatience(best)) return [];
        int fewest = Math.Max(1, settings.Width / 2), most = 8 * settings.Width;
        Dictionary<int, double> visits = LaoStar.Visits(best, sources);
        List<int> chosen = [.. laoStar.Tips(rest => OptimisticValue(best, rest)).Take(most)];
        if (chosen.Count == 0) chosen = [.. WorthImproving(best, visits).Take(sources.Length > fewest ? most : fewest)];

        // A lone root is searched from on every simulator, each with its own seed.
        for (int i = 0; chosen.Count > 0 && chosen.Count < fewest; i++) chosen.Add(chosen[i]);

        Trial[] proposals = [.. visits.Keys.Select(rest => best.Choice(rest, 0)).OfType<TableEntry>()
            .Select(entry => new Trial(0, entry.Measured.Flips.At(null))).Distinct()];
        KnownValue[] known = KnownValues(best, visits);
        return [.. chosen.Select(rest => JobFrom(rest, best, samples, rng) with { Trials = rng.Sample(proposals, MostProposals), Known = known })];
    }

    private SearchJob JobFrom(int rest, ValueIteration best, int samples, Rng rng)
    {
        int tries = RootAt(rest).Tries++;
        int doublings = Math.Min(MostDoublings, tries / TriesPerDoubling);

        // Between sure paths only a whole step is a gain. Against one that branches, a sure path of the same length is.
        int[] onTheWay = [.. LaoStar.Visits(best, [rest]).Keys];
        bool branches = onTheWay.Any(visited => best.Choice(visited, 0) is { Measured.Outcomes.Length: > 1 });
        double value = best.Value(rest, 0);
        double margin = branches ? 0 : mdp.TieBreaksIn(value);
        return new SearchJob(JobKind.BeamSearch, rng.Next(), [mdp.RestingStates[rest].Witness], [], samples, Effort: doublings)
        {
            Width = 1 << doublings,
            AllowsGambles = tries % TriesPerDoubling >= TriesPerDoubling / 2,
            AllowsLastResorts = NeedsLastResorts(best, rest, onTheWay, tries),
            CostToBeat = value - margin - LeastGain * mdp.CheapestStep,
        };
    }

    // A lab can hardly wait for a phase, or see that a cell has settled in a large oscillation.
    private bool NeedsLastResorts(ValueIteration best, int rest, int[] onTheWay, int tries)
    {
        bool IsLastResort(int visited) =>
            BeamSearch.IsLarge(mdp.RestingStates[visited].Attractor) || best.Choice(visited, 0)?.Measured.Flips.Moment is not null;
        if (onTheWay.Append(rest).Any(IsLastResort)) return true;
        if (sources.Any(source => !mdp.RestingStates[source].Attractor.IsFixedPoint)) return true;
        return tries >= TriesPerDoubling && Room(best, rest) >= Limits.DefaultMaxSteps;
    }

    private double OptimisticValue(ValueIteration best, int rest)
    {
        Root? root = roots.GetValueOrDefault(rest);
        if (best.Choice(rest, 0) is not null || root is { Tries: >= TriesOfTip } or { Bound: double.PositiveInfinity }) return mdp.FailureCost;
        double least = mdp.LeastCost(mdp.RestingStates[rest].View);
        double estimate = estimates.TryGetValue(rest, out double known) ? known : least + mdp.TypicalStep;
        return Math.Min(mdp.FailureCost, Math.Max(least, estimate) + (LeastGain + (root?.Tries ?? 0) / 2.0) * mdp.TypicalStep);
    }

    /// <summary>The sources and the likely outcomes of gambles, by what a search from them might gain for its work.</summary>
    private IEnumerable<int> WorthImproving(ValueIteration best, Dictionary<int, double> visits)
    {
        IEnumerable<Measurement> gambles = visits.Keys.Select(rest => best.Choice(rest, 0)?.Measured).OfType<Measurement>()
            .Where(move => move.Outcomes.Length > 1);
        IEnumerable<int> outcomes = gambles.SelectMany(move => move.Outcomes).Select(outcome => outcome.To).Where(rest => rest >= 0);
        return sources.Union(outcomes.Where(rest => visits[rest] >= LeastChanceToImprove || best.Choice(rest, 0) is null))
            .Where(rest => Room(best, rest) >= LeastGain && !IsGivenUp(best, rest))
            .OrderByDescending(rest => visits[rest] * Room(best, rest) / Math.Pow(2, RootAt(rest).Tries / (double)TriesPerDoubling));
    }

    // Where the cell is sure to arrive, patience ends the search.
    private bool IsGivenUp(ValueIteration best, int rest) =>
        RootAt(rest).ExhaustedTries >= MostExhaustedTries && Room(best, rest) >= Limits.DefaultMaxSteps;

    private KnownValue[] KnownValues(ValueIteration best, Dictionary<int, double> visits)
    {
        IEnumerable<int> solved = visits.Keys.Where(rest => best.Choice(rest, 0) is not null);
        IEnumerable<int> searched = roots.Keys.Where(rest => best.Choice(rest, 0) is not null || OptimisticValue(best, rest) >= mdp.FailureCost);
        return [.. searched.Reverse().Union(solved).Take(MostKnownValues)
            .Select(rest => new KnownValue(mdp.RestingStates[rest].Witness, best.Value(rest, 0)))];
    }

    /// <summary>The steps by which the rest's value may yet fall.</summary>
    private double Room(ValueIteration best, int rest)
    {
        double value = best.Value(rest, 0);
        if (value == 0 || RootAt(rest).Bound == double.PositiveInfinity) return 0;
        return Math.Clamp((value - mdp.TieBreaksIn(value) - RootAt(rest).Bound) / mdp.TypicalStep, 0, Limits.DefaultMaxSteps);
    }

    private bool HasPatience(ValueIteration best)
    {
        double value = sources.Sum(source => best.Value(source, 0));
        if (value < bestValue - Math.Max(LeastGain * mdp.TypicalStep, value * LeastGain / Limits.DefaultMaxSteps))
        {
            bestValue = value;
            workAtLastGain = work;
        }

        // While no source is sure to arrive, only the time limit ends the search.
        double room = sources.Sum(source => Room(best, source));
        if (room >= Limits.DefaultMaxSteps * sources.Length) return true;
        return work - workAtLastGain < settings.Patience * Math.Clamp(room, LeastRoom, MostRoom) + WorkPerSource * sources.Length;
    }

    private Root RootAt(int rest)
    {
        if (roots.TryGetValue(rest, out Root? root)) return root;
        LowerBound bound = LandmarkBound.From(mdp, mdp.RestingStates[rest].Attractor.Pattern);
        return roots[rest] = new Root(bound.Steps > mdp.MaxSteps ? double.PositiveInfinity : bound.Cost);
    }

    /// <summary>A rest that searches start from.</summary>
    private sealed record Root(double Bound)
    {
        public int Tries { get; set; }

        public int ExhaustedTries { get; set; }
    }
}
