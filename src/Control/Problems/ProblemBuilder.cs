using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Solving;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>Turns what a user asks into a <see cref="Problem"/>, finding the attractors that it needs.</summary>
internal sealed class ProblemBuilder(BooleanNetwork network, Limits limits, AttractorOptions options, CancellationToken stop)
{
    /// <summary>All pairs of more attractors than this take too long to train and are too many to read.</summary>
    public const int MostForAllPairs = 300;

    public const int DefaultMaxSources = 300;

    // A question needs the whole list only for its ids, which are of little use in a long one.
    private const int MostListedUnasked = 1000;
    private const int MostTargetExamples = 64, NearestShown = 3;

    // A list that is not asked for may take so long, or this share of a time limit. Two states need it only for their ids.
    private const double SecondsToList = 10, SecondsToListForIds = 1, ShareToList = 0.15;

    private readonly CompiledNetwork compiled = CompiledNetwork.Of(network);

    public int MaxSources { get; init; } = DefaultMaxSources;

    /// <summary>The time for the whole answer, of which finding the sources and the target may take a part.</summary>
    public TimeSpan? TimeLimit { get; init; }

    public Problem AllPairs()
    {
        CheckLimits();
        int most = Math.Min(options.MaxAttractors, MostForAllPairs);
        AttractorList list = AttractorFinder.Find(network, options with { MaxAttractors = most, Starts = 0 }, stop);
        if (!list.IsCutShort) list = AttractorFinder.Find(network, options with { MaxAttractors = most }, stop);
        if (list.IsCutShort && list.Attractors.Length == most)
        {
            throw new InputException($"The model has more than {most} attractors, too many to work on all pairs. "
                + "Ask one question with --from and --to, or choose a condition with --inputs off or --set GENE=0.");
        }
        return Listed(list);
    }

    /// <param name="from">Null for every attractor.</param>
    /// <param name="to">The target.</param>
    public Problem Ask(Selector? from, Selector to)
    {
        CheckLimits();
        if (from?.Id is not null || to.Id is not null) return Ask(Listed(AttractorFinder.Find(network, options, stop)), from, to);

        var unlisted = new Problem(network, limits, [], HasAllFixedPoints: false, IsComplete: false, Question: null);
        int most = Math.Min(options.MaxAttractors, MostListedUnasked);

        // Each choice of the inputs' values has an attractor of its own.
        if (Math.Pow(2, compiled.Inputs.And(network.Held.Free).CountOn()) > most) return Ask(unlisted, from, to);
        bool areStates = from?.Pattern?.IsState == true && to.Pattern!.IsState;
        AttractorList list = ListBriefly(options with { MaxAttractors = most }, areStates ? SecondsToListForIds : SecondsToList);
        return Ask(list.IsCutShort ? unlisted : Listed(list), from, to);
    }

    /// <summary>A question about attractors that are already listed.</summary>
    public Problem Ask(Problem listed, Selector? from, Selector to)
    {
        CheckLimits();
        List<(Goal Identity, NetworkState Witness)> targets = Resolve(listed, to, MostTargetExamples, out _);
        Goal goal = to.Pattern is { IsState: false } markers ? new Goal(markers) : targets[0].Identity;
        if (targets.TrueForAll(target => IsAvoided(target.Identity)))
            throw new InputException($"Every attractor found for '{to.Text}' is also one that --avoid rules out.");

        var sources = Resolve(listed, from ?? new Selector("any state", null, Pattern.Any(network.Size)), MaxSources, out bool hasAll);
        if (!sources.TrueForAll(source => IsAvoided(source.Identity))) sources.RemoveAll(source => IsAvoided(source.Identity));
        Pattern[] examples = [.. targets.Where(target => !IsAvoided(target.Identity)).Select(target => target.Identity.Pattern)];
        return listed with { Limits = limits, Question = new Question([.. sources.Select(source => source.Witness)], hasAll, goal, examples) };
    }

    private AttractorList ListBriefly(AttractorOptions listing, double seconds)
    {
        using var limited = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limited.CancelAfter(TimeSpan.FromSeconds(Math.Min(seconds, ShareToList * TimeLimit?.TotalSeconds ?? seconds)));
        return AttractorFinder.Find(network, listing with { Starts = 0 }, limited.Token);
    }

    private Problem Listed(AttractorList list) =>
        new(network, limits, [.. list.Attractors.Select(KnownAttractor.Of)], list.HasAllFixedPoints, list.IsComplete, Question: null);

    private bool IsAvoided(Goal attractor) => limits.Avoid.Any(avoided => avoided.Contains(attractor.Pattern));

    private void CheckLimits()
    {
        if (network.IsMultiValued) throw new InputException("Strategies are not found for multi-valued models.");
        if (limits.MaxFlips is < 1 or > Limits.MostFlips)
            throw new InputException($"The most flips in an intervention must be from 1 to {Limits.MostFlips}.");
        if (!limits.Costs.IsEmpty && (limits.Costs.Length != network.Size || limits.Costs.Any(cost => !double.IsFinite(cost) || cost < 0)))
            throw new InputException("There must be one cost of 0 or more for each gene.");
    }

    private List<(Goal Identity, NetworkState Witness)> Resolve(Problem listed, Selector selector, int most, out bool hasAll)
    {
        hasAll = true;
        if (selector.Pattern is not { } pattern)
        {
            return listed.Attractors.FirstOrDefault(known => known.Id == selector.Id) is { } named
                ? [(named.Identity, named.Witness)]
                : throw new InputException(listed.Attractors.Length == 0
                    ? $"There is no attractor {selector.Id}: this run's attractors were too many to be given ids. Use a state or markers."
                    : $"There is no attractor {selector.Id}: the ids run from A1 to A{listed.Attractors.Length}.");
        }
        if (network.Held.Intersect(pattern) is not { } within)
        {
            int[] clashes = [.. pattern.HeldGenes().Where(g => network.Held[g] == !pattern[g])];
            throw new InputException($"'{selector.Text}' contradicts the held genes {Selector.Markers(network.Held, clashes, network)}.");
        }
        if (pattern.IsState) return [AttractorOf(listed, selector, pattern.Values)];

        List<(Goal Identity, NetworkState Witness)> matches =
            [.. listed.Attractors.Where(known => pattern.Contains(known.Identity.Pattern)).Select(known => (known.Identity, known.Witness))];
        if (!listed.HasAllFixedPoints || (matches.Count == 0 && !listed.IsComplete))
        {
            AttractorList list = ListBriefly(options with { Within = within, MaxAttractors = most }, SecondsToList);
            hasAll = !list.IsCutShort;

            // The solver's first answers are much alike, so a sample comes from random starts as far as they reach.
            IEnumerable<Attractor> drawn = hasAll
                ? []
                : new RandomStarts(compiled).OneByOne(within, 2 * most, options.Seed, stop, out _).Select(end => end.Attractor);
            matches = [.. drawn.Where(attractor => within.Contains(attractor.Pattern)).Concat(list.Attractors.Select(entry => entry.Attractor))
                .DistinctBy(attractor => attractor.Key).Take(most).Select(attractor => (Goal.Of(attractor), attractor.Witness))];
        }
        if (matches.Count == 0)
        {
            stop.ThrowIfCancellationRequested();
            throw new InputException((listed.IsComplete ? "No attractor holds" : "No fixed point, and no oscillation that was found, holds")
                + $" '{selector.Text}' steadily. {Nearest(listed, pattern)}");
        }
        hasAll &= matches.Count <= most;
        return [.. new Rng(options.Seed).Sample(matches, most)];
    }

    private (Goal, NetworkState) AttractorOf(Problem listed, Selector selector, NetworkState state)
    {
        Attractor reached = new AttractorChecker(compiled).Follow(state);
        return reached.Contains(state)
            ? (Goal.Of(reached), reached.Witness)
            : throw new InputException(
                $"The state '{selector.Text}' is in no attractor: a cell does not stay there. {Nearest(listed, Pattern.Of(state))}");
    }

    private string Nearest(Problem listed, Pattern wish)
    {
        List<(string Name, Pattern Pattern)> candidates = [.. listed.Attractors.Select(known => (known.Id, known.Identity.Pattern))];
        if (!listed.HasAllFixedPoints)
        {
            if (FixedPointSolver.Nearest(compiled, network.Held, wish) is { } state) candidates.Add(("a fixed point", Pattern.Of(state)));
            candidates.AddRange(new RandomStarts(compiled).OneByOne(network.Held, MostTargetExamples, options.Seed, stop, out _)
                .Select(end => ("an attractor", end.Attractor.Pattern)));
        }
        IEnumerable<string> nearest = candidates.OrderBy(candidate => wish.Mismatches(candidate.Pattern)).Select(candidate =>
        {
            int[] differ = [.. wish.HeldGenes().Where(g => candidate.Pattern[g] != wish[g])];
            return $"{candidate.Name} with {Selector.Markers(candidate.Pattern, differ.Take(8), network)}"
                + (differ.Length > 8 ? $" and {differ.Length - 8} more differences" : "");
        });
        string text = string.Join("; ", nearest.Distinct().Take(NearestShown));
        return text.Length == 0 ? "" : $"Nearest: {text}{(text.Contains("=~", StringComparison.Ordinal) ? " (~ oscillates)" : "")}.";
    }
}
