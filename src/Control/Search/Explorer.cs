using System.Runtime.CompilerServices;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Breeds interventions for one rest that lead to the goal or toward it, where there are too many to try them all.</summary>
internal sealed class Explorer
{
    private const int Brood = 2048, Survivors = 256, QuickRuns = 2, CloserRuns = 16;
    private const int KeptDirect = 6, KeptSteppingStones = 20, KeptGambles = 3;

    private readonly Arena arena;
    private readonly Rng rng;
    private readonly LaneBatch batch;
    private readonly Compass compass;
    private readonly int rest;
    private readonly Pattern goal;
    private readonly NetworkState usable;
    private readonly double startDistance;
    private readonly HashSet<Intervention> tried = [];
    private readonly List<Score> everHit = [];

    public Explorer(Player player, LaneBatch batch, Compass compass, int rest, NetworkState relevant)
    {
        (arena, rng, this.batch, this.compass, this.rest) = (player.Arena, player.Rng, batch, compass, rest);
        goal = arena.Problem.Question!.Goal.Pattern;
        usable = arena.FlippableIn(arena.Rests[rest].View).And(relevant);
        startDistance = Math.Max(1, compass.Distance(arena.Rests[rest].Witness.Words));
    }

    /// <summary>The interventions that deserve to be measured properly.</summary>
    public List<Trial> Shortlist(IEnumerable<Intervention> proposals, int effort, CancellationToken stop)
    {
        Rest place = arena.Rests[rest];
        int[] genes = usable.GenesOn();
        if (genes.Length == 0) return [];
        List<Intervention> lasting = LastingFlips.In(arena.Network, place.Witness, usable, arena.MaxFlips);
        List<Score> singles = Screen([.. lasting, .. genes.Select(gene => Intervention.Of(gene))], 2 * QuickRuns);
        Func<Intervention> part = PartDrawer(singles, [.. lasting]);
        List<Score> elite = Fittest([], [.. singles, .. Screen(proposals, QuickRuns)]);

        bool canTryAll = Intervention.Count(genes.Length, arena.MaxFlips) <= 2 * Brood * effort * effort;
        if (canTryAll) elite = Fittest(elite, Screen(Intervention.All(genes, arena.MaxFlips), 2 * QuickRuns));
        for (int generation = 0; !canTryAll && generation < 2 * effort && !stop.IsCancellationRequested; generation++)
            elite = Fittest(elite, Screen(Enumerable.Range(0, Brood * (1 + effort / 2)).Select(_ => Child(elite, part)), QuickRuns));

        // Sixteen runs cannot tell 90% from 99%, so the front runners race on.
        Score[] hitting = [.. elite.Where(score => score.Hits > 0).OrderByDescending(score => score.Hits).Take(Survivors / 2)];
        IEnumerable<Score> direct = Run([.. hitting.Select(score => score.Flips)], 4 * CloserRuns)
            .OrderByDescending(score => score.Hits).ThenBy(score => arena.CostOf(score.Flips));
        IEnumerable<Score> steady = elite.Where(score => score is { Hits: 0, Agreement: >= 0.5 }).DistinctBy(score => score.End);
        return [.. direct.Take(KeptDirect).Concat(Bargains())
            .Concat(steady.Take(KeptSteppingStones / 2))
            .Concat(rng.Sample([.. steady.Skip(KeptSteppingStones / 2).Take(KeptSteppingStones * effort)], KeptSteppingStones / 2))
            .Concat(elite.Where(score => score.Agreement < 0.5).Take(KeptGambles))
            .Select(score => new Trial(rest, score.Flips)).Distinct()];
    }

    // A cheap gamble, repeated, can cost less than the sure hits that crowd it out of the elite.
    private Score[] Bargains()
    {
        IEnumerable<Score> Cheapest(IEnumerable<Score> scores) =>
            scores.Where(score => score.Hits > 0).OrderBy(score => arena.CostOf(score.Flips) / score.Hits);
        Intervention[] contenders = [.. Cheapest(everHit).Select(score => score.Flips).Distinct().Take(Survivors)];
        return [.. Cheapest(Run(contenders, 4 * CloserRuns)).Take(KeptDirect)];
    }

    // Parts are drawn more often when they last, when they mend a difference, and when they bring the goal nearer on their own.
    private Func<Intervention> PartDrawer(List<Score> parts, HashSet<Intervention> lasting)
    {
        NetworkState differing = compass.Differences(arena.Rests[rest].Witness);
        double Mending(Score part) => part.Flips.Genes.All(gene => differing[gene]) ? 8 : 1;
        double[][] mixtures =
        [
            RunningTotal(parts.Select(part => (lasting.Contains(part.Flips) ? 1 : 1e-6) * Mending(part) / Math.Pow(4, part.Flips.Genes.Length))),
            RunningTotal(
                parts.Select(part => (lasting.Contains(part.Flips) ? 1 : 0.1) * (1e-3 + Math.Max(0, 2 - part.Loss)) / part.Flips.Genes.Length)),
            RunningTotal(parts.Select(part => part.Flips.Genes.Length == 1 ? Mending(part) : 1e-6)),
        ];
        return () => parts[rng.Weighted(mixtures[rng.Below(mixtures.Length)])].Flips;
    }

    private static double[] RunningTotal(IEnumerable<double> weights)
    {
        double total = 0;
        return [.. weights.Select(weight => total += weight)];
    }

    private Intervention Child(List<Score> elite, Func<Intervention> part)
    {
        Intervention child = part();
        if (elite.Count > 0 && rng.Below(2) == 0)
        {
            // The square favours the best without shutting out the others.
            child = elite[(int)(Math.Pow(rng.Unit(), 2) * elite.Count)].Flips;
            for (int drops = rng.Below(3); child.Genes.Length > 1 && (drops > 0 || child.Genes.Length == arena.MaxFlips); drops--)
                child = child.Without(rng.Pick(child.Genes));
        }
        for (int tries = 0; tries < 2 * arena.MaxFlips && child.Genes.Length < arena.MaxFlips && rng.Below(8) > 0; tries++)
        {
            var larger = Intervention.Of([.. child.Genes, .. part().Genes]);
            if (larger.Genes.Length <= arena.MaxFlips) child = larger;
        }
        return child;
    }

    /// <summary>Takes a closer look at the best newcomers, and keeps the best of all with their variety.</summary>
    private List<Score> Fittest(List<Score> elite, List<Score> newcomers) =>
        Varied([.. elite, .. Run([.. Varied(newcomers, Lanes.Count, perEnd: 12).Select(score => score.Flips)], CloserRuns)], Survivors, perEnd: 3);

    private static List<Score> Varied(List<Score> scores, int most, int perEnd)
    {
        var kept = new Dictionary<ulong, int>();
        return [.. scores.Where(score => score.Moves).OrderBy(score => score.Loss)
            .Where(score => (kept[score.End] = kept.GetValueOrDefault(score.End) + 1) <= (score.Hits > 0 ? most / 2 : perEnd)).Take(most)];
    }

    private List<Score> Screen(IEnumerable<Intervention> candidates, int runs) => Run([.. candidates.Where(tried.Add)], runs);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Score> Run(Intervention[] candidates, int runs)
    {
        var scores = new List<Score>(candidates.Length);
        Pattern home = arena.Rests[rest].View;
        bool hasAvoid = !arena.Problem.Limits.Avoid.IsEmpty;
        foreach (Intervention[] chunk in candidates.Chunk(Lanes.Count))
        {
            batch.Load(Array.ConvertAll(chunk, flips => new Trial(rest, flips)));
            var tallies = new Tally[chunk.Length];
            for (int run = 0; run < runs; run++)
            {
                batch.Run();
                for (int lane = 0; lane < chunk.Length; lane++)
                {
                    ReadOnlySpan<ulong> end = batch.StateOf(lane);
                    ref Tally tally = ref tallies[lane];
                    if (hasAvoid && IsAvoided(end)) tally.Loss += 10 * runs;
                    else if (goal.Contains(end)) tally.Hits++;
                    else tally.Loss += 1 + compass.Distance(end) / startDistance;
                    tally.Moves |= !home.Contains(end);

                    // Genes that oscillated before probably still do, and should not make one end look like many.
                    ulong hash = 0;
                    for (int w = 0; w < end.Length; w++) hash = Rng.Mix(hash ^ (end[w] & ~home.Free.Words[w]));
                    if (run == 0) tally.End = hash;
                    if (hash == tally.End) tally.Agreeing++;
                }
            }
            for (int lane = 0; lane < chunk.Length; lane++)
            {
                Tally tally = tallies[lane];
                double hits = tally.Hits / (double)runs, agreement = tally.Agreeing / (double)runs;
                double price = arena.CostOf(chunk[lane]) / arena.TypicalStep * (arena.HasCosts ? 0.3 : 1) - (arena.HasCosts ? 0 : 1);
                scores.Add(new Score(chunk[lane], tally.Loss / runs + 0.3 * (1 - Math.Max(agreement, hits)) + price,
                    hits, agreement, tally.End, tally.Moves));
            }
        }
        if (arena.HasCosts) everHit.AddRange(scores.Where(score => score.Hits > 0));
        return scores;
    }

    private bool IsAvoided(ReadOnlySpan<ulong> state)
    {
        foreach (Pattern avoided in arena.Problem.Limits.Avoid)
            if (avoided.Contains(state)) return true;
        return false;
    }

    private record struct Tally(double Loss, int Hits, int Agreeing, ulong End, bool Moves);

    /// <param name="Flips">The intervention.</param>
    /// <param name="Loss">0 for a sure hit, about 2 for no progress.</param>
    /// <param name="Hits">The share of runs that ended with the goal's values.</param>
    /// <param name="Agreement">The share that ended where the first did.</param>
    /// <param name="End">A hash of that state.</param>
    /// <param name="Moves">Whether any run ended somewhere new.</param>
    private sealed record Score(Intervention Flips, double Loss, double Hits, double Agreement, ulong End, bool Moves);
}
