using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Finds where one rest can lead, whatever the target.</summary>
internal sealed class Sweeper(Player player, Sampler sampler)
{
    /// <summary>Up to this many interventions are each sampled in full; of more, a quick look picks the promising.</summary>
    public const int MostSampledInFull = 20_000;

    private const int QuickSamples = 4, PromisingPerOutcome = 32;

    // A move that looks sure in a few dozen runs may not be, so several are kept.
    private const int SurePerOutcome = 5;

    private (NetworkState? Genes, Intervention[] Flips) all = (null, []);

    private Arena Arena => player.Arena;

    public List<Move> Sweep(int rest, IEnumerable<Intervention> proposals, int samples, int mostTried, CancellationToken stop)
    {
        Trial[] trials = [.. Candidates(Arena.Rests[rest], proposals, mostTried).Select(flips => new Trial(rest, flips))];
        if (trials.Length > MostSampledInFull && mostTried < int.MaxValue)
        {
            trials = [.. sampler.Measure(trials, QuickSamples, isScreening: true, stop).Where(IsOfUse)
                .SelectMany(move => move.Outcomes.Where(outcome => outcome.Rest != rest).Select(outcome => (move.Flips, outcome)))
                .GroupBy(pair => pair.outcome.Rest)
                .SelectMany(group => group.OrderByDescending(pair => pair.outcome.Probability)
                    .Take(4 * PromisingPerOutcome).Select(pair => pair.Flips)
                    .Concat(group.OrderBy(pair => Arena.CostOf(pair.Flips)).Take(PromisingPerOutcome).Select(pair => pair.Flips)))
                .Distinct().Select(flips => new Trial(rest, flips))];
        }
        return Undominated([.. sampler.Measure(trials, samples, isScreening: true, stop).Where(IsOfUse)]);
    }

    private bool IsOfUse(Move move) => Array.Exists(move.Outcomes, outcome => outcome.Rest >= 0 && outcome.Rest != move.Rest)
        && !Array.Exists(move.Outcomes, outcome => outcome.Rest >= 0 && Arena.IsAvoided(Arena.Rests[outcome.Rest].Attractor));

    // A gamble is never better than going straight to the best of its outcomes, unless it is cheaper.
    private List<Move> Undominated(List<Move> moves)
    {
        var sure = moves.Where(move => move.Outcomes.Length == 1).GroupBy(move => move.Outcomes[0].Rest)
            .ToDictionary(group => group.Key, group => group.OrderBy(move => Arena.CostOf(move.Flips)).Take(SurePerOutcome).ToArray());
        return [.. sure.Values.SelectMany(kept => kept),
            .. moves.Where(move => move.Outcomes.Length > 1 && !Array.TrueForAll(move.Outcomes, outcome =>
            outcome.Rest == move.Rest || (sure.TryGetValue(outcome.Rest, out Move[]? direct)
                && (direct.Length == SurePerOutcome || move.Samples == Move.Exact)
                && Arena.CostOf(direct[0].Flips) <= Arena.CostOf(move.Flips))))];
    }

    private IEnumerable<Intervention> Candidates(Rest rest, IEnumerable<Intervention> proposals, int most)
    {
        NetworkState usable = Arena.FlippableIn(rest.View).And(Arena.Relevant);
        int[] genes = usable.GenesOn();
        double count = Intervention.Count(genes.Length, Arena.MaxFlips);
        if (count <= MostSampledInFull || most == int.MaxValue)
        {
            if (!usable.Equals(all.Genes)) all = (usable, [.. Intervention.All(genes, Arena.MaxFlips)]);
            return all.Flips;
        }

        // Those likeliest to be sure come first, because the quick look breaks ties by order.
        List<Intervention> lasting = LastingFlips.In(Arena.Network, rest.Witness, usable, Arena.MaxFlips);
        int[][] differing =
            [.. Arena.Rests.Select(other => other.View.Values.Xor(rest.View.Values).And(usable).GenesOn()).Where(some => some.Length > 0)];
        Rng rng = player.Rng;
        IEnumerable<Intervention> Drawn(int number, Func<IEnumerable<int>> genesOfOne) =>
            Enumerable.Range(0, number).Select(_ => Intervention.Of([.. genesOfOne()])).Where(flips => flips.Genes.Length <= Arena.MaxFlips);
        IEnumerable<int> Some(int[] among) => Enumerable.Range(0, Arena.MaxFlips).Select(_ => rng.Pick(among));

        return lasting.Concat(proposals)
            .Concat(Drawn(Math.Min(most / 8, 64 * lasting.Count), () => Enumerable.Range(0, 2 + rng.Below(Arena.MaxFlips))
                .SelectMany(_ => rng.Pick(lasting).Genes)))
            .Concat(count <= most
                ? Intervention.All(genes, Arena.MaxFlips)
                : Intervention.All(genes, Math.Min(2, Arena.MaxFlips)).Take(most / 2)
                    .Concat(Drawn(differing.Length > 0 ? most / 2 : 0, () => Some(rng.Pick(differing))))
                    .Concat(Drawn(most / 4, () => Some(genes))))
            .Distinct();
    }
}
