using PbnStac.Control.Problems;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>Answers "which genes do I hold so that the cell cannot fail to become that type?"</summary>
public static class Controls
{
    /// <summary>Every minimal set of held genes that is guaranteed to take all the sources to the target.</summary>
    /// <param name="network">The model.</param>
    /// <param name="from">
    /// Null or <c>any</c> for every state; an attractor's id (<c>A3</c>); a state, which stands for its attractor if it is in one; or a
    /// pattern or markers (<c>GATA1=1,PU1=0</c>), for every attractor that holds them steadily.
    /// </param>
    /// <param name="to">Markers or a pattern that must hold steadily in the end; an id or a state stands for its attractor's steady genes.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="stop">Ends the search, which then gives the sets found so far.</param>
    /// <exception cref="InputException">A name is unknown, a source matches no attractor, or the question contradicts itself.</exception>
    public static ControlList Find(BooleanNetwork network, string? from, string to,
        ControlOptions? options = null, CancellationToken stop = default) =>
        Find(network, Selector.Parse(from ?? "any", network), Selector.Parse(to, network), options ?? new ControlOptions(), stop);

    internal static ControlList Find(BooleanNetwork network, Selector from, Selector to, ControlOptions options, CancellationToken stop)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.MaxSets, 1);
        CheckLimits(network, options.Limits);
        using var limited = CancellationTokenSource.CreateLinkedTokenSource(stop);
        if (options.TimeLimit is TimeSpan limit) limited.CancelAfter(limit);
        var listing = new AttractorOptions { Seed = options.Seed, Threads = options.Threads };
        return new ControlSearch(Ask(network, from, to, options.Limits.Perturbation, listing, limited.Token), options).Run(limited.Token);
    }

    /// <summary>Turns the names of the sources and the target into states.</summary>
    internal static HoldQuestion Ask(
        BooleanNetwork network, Selector from, Selector to, PerturbationKind kind, AttractorOptions listing, CancellationToken stop)
    {
        var all = new Lazy<AttractorList>(() => AttractorFinder.Find(network, listing, stop));
        Pattern target = TargetOf(network, to, all, stop);
        (List<CellSource> sources, bool isExact) = from switch
        {
            _ when from == Selector.Any(network) => ([new CellSource(network.Held)], true),
            { Id: { } id } => ([CellSource.Of(Named(id, all.Value))], true),
            { Pattern: { IsState: true } state } => ([SourceAt(network, state.Values.With(network.Held), stop)], true),
            { IsInitialState: true } => ([new CellSource(from.Pattern!.With(network.Held))], true),
            _ => AttractorsIn(network, from, listing, stop),
        };
        return new HoldQuestion(network, sources, target, kind) { HasExactSources = isExact };
    }

    internal static void CheckLimits(BooleanNetwork network, Limits limits)
    {
        limits = limits.ForEachLevel(network);
        if (limits.MaxFlips is < 1 or > Limits.MostFlips) throw new InputException($"The most genes in a set must be from 1 to {Limits.MostFlips}.");
        if (!limits.Costs.IsEmpty && (limits.Costs.Length != network.Size || limits.Costs.Any(cost => !double.IsFinite(cost) || cost < 0)))
            throw new InputException("There must be one cost of 0 or more for each gene.");
        if (!limits.Avoid.IsEmpty)
            throw new InputException("A set of held genes cannot avoid cell types on its way. Add markers to the target instead.");
    }

    private static Pattern TargetOf(BooleanNetwork network, Selector to, Lazy<AttractorList> all, CancellationToken stop)
    {
        if (to.Pattern is not { } markers)
        {
            Attractor named = Named(to.Id!, all.Value);
            return all.Value.Attractors.FirstOrDefault(other => other.Id != to.Id && named.Pattern.Contains(other.Attractor.Pattern)) is { } twin
                ? throw new InputException($"{twin.Id} has all the steady genes of {to.Id}, so no markers tell that the cell is in {to.Id}. "
                    + "Give the target as markers.")
                : named.Pattern;
        }
        if (markers.HeldGenes() is []) throw new InputException("The target names no gene. Give the markers that must hold in the end.");
        CheckAgainstCondition(network, to);
        return markers.IsState ? SourceAt(network, markers.Values, stop).States : markers;
    }

    private static void CheckAgainstCondition(BooleanNetwork network, Selector selector)
    {
        int[] clashes = [.. selector.Pattern!.HeldGenes().Where(gene => network.Held[gene] == !selector.Pattern[gene])];
        if (clashes.Length > 0)
            throw new InputException($"'{selector.Text}' contradicts the held genes {Selector.Markers(network.Held, clashes, network)}.");
    }

    private static Attractor Named(string id, AttractorList list) => list.Attractors.FirstOrDefault(entry => entry.Id == id)?.Attractor
        ?? throw new InputException($"There is no attractor {id}: the ids run from A1 to A{list.Attractors.Length}.");

    /// <summary>The state's attractor, or the state itself if it is in none.</summary>
    private static CellSource SourceAt(BooleanNetwork network, NetworkState state, CancellationToken stop)
    {
        Attractor reached = new AttractorChecker(CompiledNetwork.Of(network), stop).Follow(state);
        return reached.Contains(state) ? CellSource.Of(reached) : new CellSource(Pattern.Of(state));
    }

    private static (List<CellSource>, bool IsExact) AttractorsIn(
        BooleanNetwork network, Selector from, AttractorOptions listing, CancellationToken stop)
    {
        CheckAgainstCondition(network, from);
        AttractorList list = AttractorFinder.Find(network, listing with { Within = from.Pattern, Starts = 0 }, stop);

        // What works from every state with the markers works from their attractors too, though it may not be minimal for those.
        if (list.IsCutShort) return ([new CellSource(from.Pattern!.With(network.Held))], false);
        return list.Attractors.IsEmpty
            ? throw new InputException($"No attractor{(list.IsComplete ? "" : " that was found")} holds '{from.Text}' steadily. "
                + "Give other markers, a whole state, or 'any'.")
            : ([.. list.Attractors.Select(entry => CellSource.Of(entry.Attractor))], list.IsComplete);
    }
}
