using System.Collections.Immutable;

namespace PbnStac.Control.Screens;

/// <summary>Takes in the simulated sets, smallest first, and gives every set back in order. Its memory does not grow with their number.</summary>
internal sealed class Ranking(ScreenQuestion question) : IDisposable
{
    private const int Leaders = 20, SynergyLeaders = 10;

    // A synergy of fewer standard errors than this may well be luck.
    private const double ClearSynergy = 2, Rounding = 1e-9;

    // Bonferroni's correction: the intervals of all 20 leaders hold together at 95%, so that of whichever comes first does too.
    private const double ZForLeaders = 3.0233414397391534;

    private readonly Synergies synergies = new(question);
    private readonly ExternalSort<RankedSet> first =
        new(RankedSet.Order, question.Options.RowsInMemory, (set, writer) => set.WriteTo(writer), RankedSet.ReadFrom);
    private readonly Dictionary<int[], RankedSet> fresh = new(SameSet.Instance);

    // The best of all sets, and of those in which every gene helps. Else each partner of one good gene would fill the list.
    private readonly SortedSet<RankedSet> leaders = new(RankedSet.Order), best = new(RankedSet.Order);
    private readonly SortedSet<RankedSet> mostSynergistic =
        new(Comparer<RankedSet>.Create((a, b) => a.Synergy != b.Synergy ? b.Synergy.CompareTo(a.Synergy) : RankedSet.Order.Compare(a, b)));

    public bool IsEmpty { get; private set; } = true;

    public long RowCount { get; private set; }

    public long RowsWithUnsettled { get; private set; }

    public ScreenRow Untreated => RowOf(fresh.GetValueOrDefault([]) ?? Ranked([], synergies.TallyOf([]), synergy: null));

    private IEnumerable<RankedSet> Picked => leaders.Concat(best).Concat(mostSynergistic).DistinctBy(ranked => ranked.Set);

    public void Add(int[] set, FateTally tally)
    {
        synergies.Remember(set, tally);
        Mean? synergy = SynergyOf(set, tally);
        RankedSet ranked = Ranked(set, tally, synergy);
        first.Add(ranked);
        IsEmpty = false;
        RowCount += question.Sets.CountLike(set);
        if (tally.Unsettled > 0) RowsWithUnsettled += question.Sets.CountLike(set);
        if (set.Length == 0) return;

        Keep(leaders, ranked, Leaders);
        if (synergy is null || IsClear(synergy)) Keep(best, ranked, Leaders);
        if (IsClear(synergy)) Keep(mostSynergistic, ranked, SynergyLeaders);
    }

    /// <summary>The sets to measure afresh: the best, the most synergistic, the sets with which those are compared, and the empty one.</summary>
    public int[][] Finalists()
    {
        int[][] picked = [.. Picked.Select(ranked => ranked.Set)];
        return [.. picked.Concat(picked.SelectMany(synergies.PartsOf)).Prepend([]).Distinct(SameSet.Instance)];
    }

    /// <summary>Replaces the finalists' figures. The first ones are dropped, not pooled: they hold the luck by which the sets were picked.</summary>
    public void Replace(List<(int[] Set, FateTally Tally)> remeasured)
    {
        Dictionary<int[], RankedSet> before = Picked.ToDictionary(ranked => ranked.Set, SameSet.Instance);
        foreach ((int[] set, FateTally tally) in remeasured)
        {
            FateTally old = before.GetValueOrDefault(set)?.Tally ?? synergies.TallyOf(set);
            RowsWithUnsettled += (Math.Sign(tally.Unsettled) - Math.Sign(old.Unsettled)) * question.Sets.CountLike(set);
            synergies.Remember(set, tally);
        }
        foreach ((int[] set, FateTally tally) in remeasured)
        {
            bool IsIn(SortedSet<RankedSet> kept) => before.TryGetValue(set, out RankedSet? old) && kept.Contains(old);
            RankedSet ranked = Ranked(set, tally, SynergyOf(set, tally));
            fresh[set] = ranked with { IsRemeasured = true, IsLeader = IsIn(leaders), IsAmongBest = IsIn(leaders) || IsIn(best) };
        }
    }

    public IEnumerable<ScreenRow> Rows() =>
        ExternalSort<RankedSet>.Merge(Enumerable.Range(0, question.Sets.MostGenes + 1).Select(WithIdleHolds), RankedSet.Order)
            .Where(ranked => ranked.Set.Length > 0).Select(RowOf);

    public ImmutableArray<ScreenRow> Best() => [.. Latest(best).Where(row => row.Synergy is null || IsClear(row.Synergy))];

    public ImmutableArray<ScreenRow> MostSynergistic() =>
        [.. Latest(mostSynergistic).Where(row => IsClear(row.Synergy)).OrderByDescending(row => row.Synergy?.Value)];

    public void Dispose() => first.Dispose();

    private static bool IsClear(Mean? synergy) => synergy is var (value, error) && value > ClearSynergy * error + Rounding;

    private IEnumerable<ScreenRow> Latest(IEnumerable<RankedSet> picked) =>
        picked.Select(ranked => (fresh.GetValueOrDefault(ranked.Set) ?? ranked) with { IsLeader = false }).Order(RankedSet.Order).Select(RowOf);

    private static void Keep(SortedSet<RankedSet> kept, RankedSet candidate, int most)
    {
        if (kept.Count == most && kept.Comparer.Compare(candidate, kept.Max) > 0) return;
        kept.Add(candidate);
        if (kept.Count > most) kept.Remove(kept.Max!);
    }

    private Mean? SynergyOf(int[] set, FateTally tally) => synergies.Of(tally, synergies.TalliesOfParts(set));

    private RankedSet Ranked(int[] set, FateTally tally, Mean? synergy) =>
        new(set, tally, question.ScoreOf(tally).Value, question.Sets.CostOf(set), synergy?.Value ?? 0);

    private IEnumerable<RankedSet> Simulated() => ExternalSort<RankedSet>.Merge(
        [fresh.Values.Order(RankedSet.Order), first.InOrder().Where(ranked => !fresh.ContainsKey(ranked.Set))], RankedSet.Order);

    /// <summary>The sets with just so many idle holds, in order. Each has the figures of the simulated set that is left without those.</summary>
    private IEnumerable<RankedSet> WithIdleHolds(int count)
    {
        if (count == 0) return Simulated();
        if (!question.Sets.IdleSets(count).Any()) return [];
        return from ranked in Simulated()
               where ranked.Set.Length + count <= question.Sets.MostGenes
               from idle in question.Sets.IdleSets(count)
               let set = ranked.Set.Concat(idle).Order().ToArray()
               select ranked with { Set = set, Cost = question.Sets.CostOf(set), Synergy = 0 };
    }

    private ScreenRow RowOf(RankedSet ranked)
    {
        FateTally tally = ranked.Tally;
        FateTally[] parts = synergies.TalliesOfParts(ranked.Set);
        return new ScreenRow
        {
            Holds = ImmutableArray.CreateRange(ImmutableArray.Create(ranked.Set), hold => question.Sets.Holds[hold]),
            Success = tally.Success(ranked.IsAmongBest && question.RankedReadout is null ? ZForLeaders : Chance.Z95),
            Readouts = tally.ReadoutCount == 0 ? [] : [.. question.Readouts.Select((_, i) => new Mean(tally.Mean(i), tally.Error(i)))],
            Synergy = synergies.Of(tally, parts),
            ReadoutSynergies = Synergies.OfReadouts(tally, parts),
            Oscillating = tally.Oscillating,
            Unsettled = Math.Min(tally.Cells, tally.Unsettled),
            IsRemeasured = ranked.IsRemeasured,
            HasIdleGene = Array.Exists(ranked.Set, question.Sets.IsIdle),
            Cost = ranked.Cost,
        };
    }
}
