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

    private readonly Limits limits = limits.ForEachLevel(network);
    private readonly CompiledNetwork compiled = CompiledNetwork.Of(network);

    public int MaxSources { get; init; } = DefaultMaxSources;

    /// <summary>The time for the whole answer, of which finding the sources and the target may take a part.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Whether the question is only planned for, not trained on. Genes may then be held for good.</summary>
    public bool IsForPlan { get; init; }

    public bool IsSchedule { get; init; }

    // Each choice of the inputs' levels has an attractor of its own.
    private double LeastAttractors => Math.Pow(2, network.ComponentsOf(compiled.Inputs.And(network.Held.Free).GenesOn()).Count());

    /// <exception cref="InputException">The attractors are too many.</exception>
    public Problem AllPairs() => AllPairsIfFew() ?? throw new InputException(
        $"The model has more than {Math.Min(options.MaxAttractors, MostForAllPairs)} attractors, too many to work on all pairs. "
        + "Ask one question with --from and --to, or choose a condition with --inputs off or --set GENE=0.");

    /// <summary>Null where the attractors are too many.</summary>
    public Problem? AllPairsIfFew()
    {
        CheckLimits();
        int most = Math.Min(options.MaxAttractors, MostForAllPairs);
        if (LeastAttractors > most) return null;
        AttractorList list = AttractorFinder.Find(network, options with { MaxAttractors = most, Starts = 0 }, stop);
        if (!list.IsCutShort) list = AttractorFinder.Find(network, options with { MaxAttractors = most }, stop);
        return list.IsCutShort && list.Attractors.Length == most ? null : Listed(list);
    }

    /// <summary>The model and the limits, with no list of attractors and no question.</summary>
    public Problem Unlisted()
    {
        CheckLimits();
        return new Problem(network, limits, [], HasAllFixedPoints: false, IsComplete: false, Question: null);
    }

    /// <param name="from">Null for every attractor.</param>
    /// <param name="to">The target.</param>
    public Problem Ask(Selector? from, Selector to)
    {
        CheckLimits();
        if (from?.Id is not null || to.Id is not null) return Ask(Listed(AttractorFinder.Find(network, options, stop)), from, to);

        Problem unlisted = Unlisted();
        int most = Math.Min(options.MaxAttractors, MostListedUnasked);
        if (LeastAttractors > most) return Ask(unlisted, from, to);
        bool areStates = from?.Pattern?.IsState == true && to.Pattern!.IsState;
        AttractorList list = ListBriefly(options with { MaxAttractors = most }, areStates ? SecondsToListForIds : SecondsToList);
        return Ask(list.IsCutShort ? unlisted : Listed(list), from, to);
    }

    /// <summary>A question about attractors that are already listed.</summary>
    public Problem Ask(Problem listed, Selector? from, Selector to)
    {
        CheckLimits();
        Func<Goal, bool> isAvoided = new DecisionProcess(listed with { Limits = limits, Attractors = [] }, stop).IsAvoided;
        var (goal, examples) = limits.Perturbation == PerturbationKind.Permanent ? LastingTarget(listed, to) : Target(listed, to, isAvoided);
        if (from is not null && StartOutsideAttractors(from) is { } start)
            return listed with { Limits = limits, Question = new Question([], HasAllSources: true, goal, examples) { Start = start } };

        var sources = from is { IsInitialState: true }
            ? EndsOf(from, out bool hasAll)
            : Resolve(listed, from is null ? Selector.Any(network) : UnderHolds(from), MaxSources, out hasAll);
        if (!sources.TrueForAll(source => isAvoided(source.Identity))) sources.RemoveAll(source => isAvoided(source.Identity));
        return listed with { Limits = limits, Question = new Question([.. sources.Select(source => source.Witness)], hasAll, goal, examples) };
    }

    private (Goal Goal, Pattern[] Examples) Target(Problem listed, Selector to, Func<Goal, bool> isAvoided)
    {
        Goal[] targets = [.. Resolve(listed, to, MostTargetExamples, out _).Select(target => target.Identity)];
        Pattern[] examples = [.. targets.Where(target => !isAvoided(target)).Select(target => target.Pattern)];
        if (examples.Length == 0) throw new InputException($"Every attractor found for '{to.Text}' is also one that --avoid rules out.");
        return (to.Pattern is { IsState: false } markers ? new Goal(markers) : targets[0], examples);
    }

    /// <summary>Lasting holds make new attractors, so their target is a set of markers that none need have now.</summary>
    private (Goal Goal, Pattern[] Examples) LastingTarget(Problem listed, Selector to)
    {
        Pattern markers = to.Pattern ?? Resolve(listed, to, 1, out _)[0].Identity.Pattern;
        WithinHeld(to, markers);
        if (markers.IsState && new AttractorChecker(compiled).Follow(markers.Values) is var end && end.Contains(markers.Values)) markers =
            end.Pattern;
        if (limits.Avoid.Any(avoided => avoided.Contains(markers))) throw new InputException($"--avoid rules out every cell type with '{to.Text}'.");
        return (new Goal(markers), [.. listed.Attractors.Select(known => known.Identity.Pattern).Where(markers.Contains).Take(MostTargetExamples)]);
    }

    private bool MayStartAnywhere => IsForPlan && (IsSchedule || limits.Perturbation != PerturbationKind.Instant);

    /// <summary>Where holds may begin in any state, so may the condition.</summary>
    private Selector UnderHolds(Selector source) => MayStartAnywhere && source.Pattern is { IsState: true } state
        ? source with { Pattern = Pattern.Create(network.Size, gene => network.Held[gene] ?? state[gene]) }
        : source;

    /// <summary>The states in which the cells begin, if they are not named as being at rest.</summary>
    private Pattern? StartOutsideAttractors(Selector from)
    {
        if (!MayStartAnywhere || UnderHolds(from).Pattern is not { } states) return null;
        if (states.IsState) return new AttractorChecker(compiled).Follow(states.Values).Contains(states.Values) ? null : states;
        return from.IsInitialState || states.HeldGenes().Length == 0 ? WithinHeld(from, states) : null;
    }

    private List<(Goal Identity, NetworkState Witness)> EndsOf(Selector initial, out bool hasAll)
    {
        (List<Attractor> ends, bool isComplete) = InitialStates.EndsOf(compiled, initial.Pattern!, options.Seed, stop);
        stop.ThrowIfCancellationRequested();
        if (ends.Count == 0) throw new InputException($"No run from the initial state '{initial.Text}' came to rest.");
        hasAll = isComplete && ends.Count <= MaxSources;
        return [.. new Rng(options.Seed).Sample(ends, MaxSources).Select(end => (Goal.Of(end), end.Witness))];
    }

    private Pattern WithinHeld(Selector selector, Pattern pattern)
    {
        if (network.Held.Intersect(pattern) is { } within) return within;
        int[] clashes = [.. pattern.HeldGenes().Where(g => network.Held[g] == !pattern[g])];
        throw new InputException($"'{selector.Text}' contradicts the held genes {Selector.Markers(network.Held, clashes, network)}.");
    }

    private AttractorList ListBriefly(AttractorOptions listing, double seconds)
    {
        using var limited = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limited.CancelAfter(TimeSpan.FromSeconds(Math.Min(seconds, ShareToList * TimeLimit?.TotalSeconds ?? seconds)));
        return AttractorFinder.Find(network, listing with { Starts = 0 }, limited.Token);
    }

    private Problem Listed(AttractorList list) =>
        new(network, limits, [.. list.Attractors.Select(KnownAttractor.Of)], list.HasAllFixedPoints, list.IsComplete, Question: null);

    private void CheckLimits()
    {
        if (limits.MaxFlips is < 1 or > Limits.MostFlips)
            throw new InputException($"The most flips in an intervention must be from 1 to {Limits.MostFlips}.");
        if (limits.MaxSteps is < 1 or > Limits.MostSteps) throw new InputException($"The most steps must be from 1 to {Limits.MostSteps:N0}.");
        if (limits.Perturbation == PerturbationKind.Permanent && !IsForPlan)
            throw new InputException("Genes that are held for good change the cell types themselves, "
                + "so only plan and controls take --perturbation permanent.");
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
        Pattern within = WithinHeld(selector, pattern);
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
