using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Solving;
using PbnStac.Models;

namespace PbnStac.Dynamics;

/// <summary>Lists a network's attractors: fixed points by a solver, and oscillations by following candidate states to them.</summary>
public sealed class AttractorFinder
{
    // The search from random states ends after some rounds without a find: more finds smaller basins, and takes longer on every model.
    private const int StartsPerJob = 128, JobsPerRound = 8, QuietRounds = 4, MostRounds = 64;

    // Each trap space is a call of the solver, with a clause for each listed attractor.
    private const int MostTrapSpaces = 200, LongestListForTrapSpaces = 2000;

    // The states followed between two passes over all states: fewer means more passes, more means following states in vain.
    private const int UnexplainedPerPass = 1024;

    // Above this many starts there are enough batches for the correlation between lanes to average out.
    private const int MostStartsOneByOne = 1 << 19, StartsPerLaneJob = 1 << 17, BasinJobsPerRound = 64;

    private static readonly Comparer<Attractor> ListOrder = Comparer<Attractor>.Create(InListOrder);

    private readonly CompiledNetwork network;
    private readonly AttractorOptions options;
    private readonly Pattern within;
    private readonly CancellationToken stop;
    private readonly RandomStarts[] simulators;
    private readonly AttractorChecker checker;
    private readonly List<Attractor> found = [];
    private readonly Dictionary<(Pattern, NetworkState), long> startsByKey = [];
    private bool isOverflowing;

    private AttractorFinder(CompiledNetwork network, AttractorOptions options, Pattern within, CancellationToken stop)
    {
        (this.network, this.options, this.within, this.stop) = (network, options, within, stop);
        simulators = Workers.Create(options.Threads, () => new RandomStarts(network));
        checker = new AttractorChecker(network, stop);
    }

    private bool ShouldStop => isOverflowing || stop.IsCancellationRequested;

    /// <summary>Finds the attractors.</summary>
    /// <param name="network">The network.</param>
    /// <param name="options">How to look; null for the defaults.</param>
    /// <param name="stop">Ends the search early; what was found until then is returned.</param>
    public static AttractorList Find(BooleanNetwork network, AttractorOptions? options = null, CancellationToken stop = default)
    {
        options ??= new AttractorOptions();
        ArgumentOutOfRangeException.ThrowIfLessThan(options.MaxAttractors, 1);
        return network.Held.Intersect(options.Within ?? network.Held) is { } both && network.Tighten(both) is { } within
            ? new AttractorFinder(CompiledNetwork.Of(network), options, within, stop).Run()
            : new AttractorList([], HasAllFixedPoints: true, IsComplete: true, IsCutShort: false, Starts: 0);
    }

    private AttractorList Run()
    {
        options.Progress?.Invoke("Finding fixed points");
        var (fixedPoints, hasAllFixedPoints) = FixedPointSolver.List(network, within, options.MaxAttractors, stop);
        foreach (NetworkState state in fixedPoints) Add(Attractor.FixedPoint(state));
        isOverflowing = !hasAllFixedPoints && found.Count == options.MaxAttractors;

        options.Progress?.Invoke($"Finding oscillations; fixed points: {found.Count:N0}");
        bool isSmall = network.Source.Held.Free.CountOn() <= network.Thresholds.MostGenesEnumerated;
        bool isComplete = isSmall ? SearchExhaustively() : options.ProvesComplete && SearchCandidates() && hasAllFixedPoints;
        if (!isComplete)
        {
            SearchFromRandomStates();
            SearchEmptyTrapSpaces();
        }
        bool isCutShort = !isComplete && ShouldStop;

        // What the basins' starts add goes last, so that the other ids do not depend on them.
        found.Sort(ListOrder);
        int settled = found.Count;
        options.Progress?.Invoke($"Measuring basins; attractors: {found.Count:N0}");
        long starts = MeasureBasins();
        found.Sort(settled, found.Count - settled, ListOrder);
        return new AttractorList(
            [.. found.Select((attractor, i) =>
                new ListedAttractor(AttractorList.IdAt(i), attractor, startsByKey[attractor.Key] / (double)Math.Max(1, starts)))],
            hasAllFixedPoints, isComplete, isCutShort || isOverflowing, starts);
    }

    private static int InListOrder(Attractor a, Attractor b)
    {
        if (a.IsFixedPoint != b.IsFixedPoint) return a.IsFixedPoint ? -1 : 1;
        int byLeastState = NetworkState.Order.Compare(a.Key.First, b.Key.First);
        return byLeastState != 0 ? byLeastState : NetworkState.Order.Compare(a.Pattern.Free, b.Pattern.Free);
    }

    private void Add(Attractor attractor)
    {
        if (!within.Contains(attractor.Pattern) || startsByKey.ContainsKey(attractor.Key)) return;
        isOverflowing |= found.Count == options.MaxAttractors;
        if (isOverflowing) return;
        startsByKey[attractor.Key] = 0;
        found.Add(attractor);
    }

    private bool SearchExhaustively()
    {
        if (ShouldStop) return false;
        var proof = new ExhaustiveProof(network, network.TrapSpaceAround(within));
        found.ForEach(proof.Accept);
        while (!ShouldStop)
        {
            List<NetworkState> unexplained = proof.Unexplained(UnexplainedPerPass);
            if (unexplained.Count == 0) return true;
            foreach (Attractor attractor in unexplained.TakeWhile(_ => !ShouldStop).Select(state => checker.Follow(state)))
            {
                proof.Accept(attractor);
                Add(attractor);
            }
        }
        return false;
    }

    private bool SearchCandidates()
    {
        if (ShouldStop) return false;
        var proof = new CandidateProof(checker, within);
        foreach (Attractor attractor in proof.Oscillations(stop))
        {
            Add(attractor);
            if (ShouldStop) return false;
        }
        return proof.IsComplete;
    }

    private void SearchFromRandomStates()
    {
        for (int round = 0, quiet = 0; round < MostRounds && quiet < QuietRounds && !ShouldStop; round++)
        {
            int before = found.Count;
            var ends = Workers.Map(simulators, JobsPerRound, (simulator, job) =>
                simulator.OneByOne(within, StartsPerJob, Rng.Stream(0, round * JobsPerRound + job), stop, out _));
            foreach (Attractor attractor in ends.SelectMany(job => job.Select(end => end.Attractor)).Order(ListOrder)) Add(attractor);
            quiet = found.Count == before ? quiet + 1 : 0;
        }
    }

    // A trap space with no listed attractor holds an unlisted one, however small its basin.
    private void SearchEmptyTrapSpaces()
    {
        if (ShouldStop || found.Count > LongestListForTrapSpaces) return;
        int excluded = 0;
        IEnumerable<NetworkState> Newcomers()
        {
            while (excluded < found.Count) yield return found[excluded++].Witness;
        }

        foreach (Pattern space in TrapSpaceSolver.Avoiding(network, within, Newcomers).Take(MostTrapSpaces))
        {
            int before = found.Count;
            Add(checker.Follow(space.Values));
            if (ShouldStop || found.Count == before) return;
        }
    }

    /// <summary>Counts the random starts that end in each attractor, and returns how many were made.</summary>
    private long MeasureBasins()
    {
        foreach (RandomStarts simulator in simulators)
            simulator.WantsFixedPointsOnly = isOverflowing && found.TrueForAll(attractor => attractor.IsFixedPoint);
        bool inLanes = options.Starts > MostStartsOneByOne;
        long perJob = inLanes ? StartsPerLaneJob : StartsPerJob;
        long made = 0;
        for (long first = 0; first < options.Starts && !stop.IsCancellationRequested; first += perJob * BasinJobsPerRound)
        {
            int jobs = (int)Math.Min(BasinJobsPerRound, (options.Starts - first + perJob - 1) / perJob);
            foreach (var (ends, count) in Workers.Map(simulators, jobs, (simulator, job) => RunStarts(simulator, first + job * perJob)))
            {
                made += count;
                ends.ForEach(CountStarts);
            }
        }
        return made;

        (List<(Attractor, long)> Ends, long Made) RunStarts(RandomStarts simulator, long first)
        {
            int starts = (int)Math.Min(perJob, options.Starts - first);
            ulong seed = Rng.Stream(options.Seed, ~first);
            var ends = inLanes
                ? simulator.InLanes(within, starts, seed, stop, out long done)
                : simulator.OneByOne(within, starts, seed, stop, out done);
            return (ends, done);
        }
    }

    private void CountStarts((Attractor Attractor, long Starts) end)
    {
        Add(end.Attractor);
        if (startsByKey.ContainsKey(end.Attractor.Key)) startsByKey[end.Attractor.Key] += end.Starts;
    }
}
