using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>Lists the minimal guaranteed sets for a question, or else those that come nearest.</summary>
/// <param name="question">The question.</param>
/// <param name="options">The limits and the time. Which kind of hold it is, the question says.</param>
internal sealed class ControlSearch(HoldQuestion question, ControlOptions options)
{
    // Kept back for the nearest sets, should the search for guaranteed ones find none in its time.
    private const double ShareOfTimeForNearest = 0.2;

    private readonly HoldChoices choices = new(question, options.Allows);

    /// <summary>False leaves <see cref="ControlList.Nearest"/> empty.</summary>
    public bool WantsNearest { get; init; } = true;

    /// <param name="stop">Ends the search early, as does <see cref="ControlOptions.TimeLimit"/>; what was found until then is returned.</param>
    public ControlList Run(CancellationToken stop)
    {
        using var whole = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var firstPart = CancellationTokenSource.CreateLinkedTokenSource(whole.Token);
        if (options.TimeLimit is TimeSpan limit)
        {
            whole.CancelAfter(limit);
            if (WantsNearest) firstPart.CancelAfter((1 - ShareOfTimeForNearest) * limit);
        }

        var search = new MinimalSetSearch(choices, new GuaranteeChecker(question, options.Seed, firstPart.Token), firstPart.Token);
        var sets = new List<ControlSet>();
        (int searched, bool isCutShort) = Collect(search, sets, onFind: () => firstPart.CancelAfter(Timeout.Infinite));
        return new ControlList
        {
            Sets = [.. sets.OrderBy(set => set.Cost).ThenBy(set => set.Holds.Length).ThenBy(set => set.Held, ModelOrder)],
            IsComplete = search.IsExact && !isCutShort && question.HasExactSources,
            IsCutShort = isCutShort,
            GenesSearched = searched,
            Question = question,
            Nearest = sets.Count == 0 && WantsNearest ? [.. Nearest(whole.Token)] : [],
        };
    }

    private static Comparer<Pattern> ModelOrder { get; } = Comparer<Pattern>.Create((a, b) =>
        NetworkState.Order.Compare(a.Free, b.Free) is not 0 and int byGenes ? byGenes : NetworkState.Order.Compare(a.Values, b.Values));

    private (int Searched, bool IsCutShort) Collect(MinimalSetSearch search, List<ControlSet> sets, Action onFind)
    {
        int size = 0;
        try
        {
            for (; size <= options.Limits.MaxFlips && !(options.SmallestOnly && sets.Count > 0); size++)
            {
                options.Progress?.Invoke($"Trying sets of {size} {(size == 1 ? "gene" : "genes")}; {sets.Count:N0} found so far");
                foreach (var (set, guarantee) in search.OfSize(size))
                {
                    if (sets.Count == options.MaxSets) return (size - 1, true);
                    const int Runs = GuaranteeChecker.RunsForEstimate;
                    sets.Add(Describe(set, guarantee == Guarantee.Proved ? null : Chance.Of(Runs, Runs)));
                    onFind();
                }
            }
            return (size - 1, false);
        }
        catch (OperationCanceledException)
        {
            return (size - 1, true);
        }
    }

    private IEnumerable<ControlSet> Nearest(CancellationToken stop)
    {
        options.Progress?.Invoke("No set is guaranteed; looking for the best chance");
        var search = new NearestSets(question, choices, new Rng(Rng.Stream(options.Seed, 1)), stop);
        return search.Find(options.Limits.MaxFlips).Select(found => Describe(found.Set, found.Chance));
    }

    /// <param name="set">The holds.</param>
    /// <param name="chance">Null where the set is proved.</param>
    private ControlSet Describe(int[] set, Chance? chance) => new()
    {
        Holds = [.. set.Select(hold => choices[hold])],
        Held = choices.PatternOf(set),
        IsGuaranteed = chance is null,
        Success = chance ?? new Chance(1, 1, 1, Runs: 0),
        Cost = options.Limits.ForEachLevel(question.Network.Source).Costs is { IsEmpty: false } costs
            ? set.Sum(hold => costs[choices[hold].Gene.First])
            : set.Length,
    };
}
