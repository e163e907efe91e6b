using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Finds where one resting state can lead, whatever the target, by trying every intervention or as many as are affordable.</summary>
internal sealed class InterventionSweep(CellSimulator simulator, OutcomeSampler sampler)
{
    /// <summary>Up to this many interventions are each sampled in full; of more, a quick look picks the promising.</summary>
    public const int MostSampledInFull = 20_000;

    // The runs of the quick look, and what it keeps for each outcome. More of each miss fewer good interventions, and take longer.
    private const int QuickSamples = 4, LikeliestPerOutcome = 128, CheapestPerOutcome = 32;

    // An intervention that looks sure in a few dozen runs may not be, so several are kept.
    private const int SurePerOutcome = 5;

    // Where not all interventions can be tried, these shares of the tries go to each way of drawing them.
    private const double ShareOfLoopUnions = 0.125, ShareOfPairs = 0.5, ShareOfDifferences = 0.5, ShareAtRandom = 0.25;
    private const int UnionsPerLoop = 64;

    private (int[] Switches, Intervention[] Flips) all = ([], []);

    private DecisionProcess Mdp => simulator.Mdp;

    private Rng Rng => simulator.Rng;

    public List<Measurement> Sweep(int rest, IEnumerable<Intervention> proposals, int samples, int mostTried, CancellationToken stop)
    {
        RestingState from = Mdp.RestingStates[rest];
        List<Measurement> measurements = [];
        foreach (NetworkState? moment in Mdp.MomentsIn(from))
        {
            Pattern view = moment is null ? from.View : Pattern.Of(moment);
            IEnumerable<Intervention> candidates = Candidates(view, moment ?? from.Witness, proposals, mostTried);
            if (!Mdp.Switches.AreIndependent || moment is not null) candidates = candidates.Where(flips => Mdp.Allows(view, flips));
            Trial[] trials = [.. candidates.Select(flips => new Trial(rest, flips.At(moment)))];
            if (trials.Length > MostSampledInFull && mostTried < int.MaxValue) trials = Promising(trials, rest, stop);
            measurements.AddRange(Useful(trials, samples, stop));
        }
        return Undominated(measurements);
    }

    private List<Measurement> Useful(Trial[] trials, int samples, CancellationToken stop) =>
        sampler.Measure(trials, samples, isScreening: true, stop).FindAll(measured => LeadsElsewhere(measured) && !Mdp.RisksAvoided(measured));

    private static bool LeadsElsewhere(Measurement measured) =>
        Array.Exists(measured.Outcomes, outcome => outcome.To >= 0 && outcome.To != measured.From);

    private Trial[] Promising(Trial[] trials, int rest, CancellationToken stop)
    {
        var ways = Useful(trials, QuickSamples, stop)
            .SelectMany(measured => measured.Outcomes, (measured, outcome) => (measured.Flips, Outcome: outcome));
        List<Intervention> kept = [];
        foreach (var sameOutcome in ways.Where(way => way.Outcome.To != rest).GroupBy(way => way.Outcome.To))
        {
            kept.AddRange(sameOutcome.OrderByDescending(way => way.Outcome.Probability).Take(LikeliestPerOutcome).Select(way => way.Flips));
            kept.AddRange(sameOutcome.OrderBy(way => Mdp.CostOf(way.Flips)).Take(CheapestPerOutcome).Select(way => way.Flips));
        }
        return [.. kept.Distinct().Select(flips => new Trial(rest, flips))];
    }

    // A gamble is never better than going straight to the best of its outcomes, unless it is cheaper.
    private List<Measurement> Undominated(List<Measurement> measurements)
    {
        Dictionary<int, Measurement[]> sure = measurements
            .Where(measured => measured.Outcomes.Length == 1)
            .GroupBy(measured => measured.Outcomes[0].To)
            .ToDictionary(same => same.Key, same => same.OrderBy(measured => Mdp.CostOf(measured.Flips)).Take(SurePerOutcome).ToArray());

        bool HasSureWay(Measurement gamble, int to)
        {
            if (to == gamble.From) return true;
            if (!sure.TryGetValue(to, out Measurement[]? direct)) return false;
            bool isTrusted = direct.Length == SurePerOutcome || gamble.Samples == Measurement.Exact;
            return isTrusted && Mdp.CostOf(direct[0].Flips) <= Mdp.CostOf(gamble.Flips);
        }

        bool IsDominated(Measurement gamble) => Array.TrueForAll(gamble.Outcomes, outcome => HasSureWay(gamble, outcome.To));
        return [.. sure.Values.SelectMany(kept => kept), .. measurements.Where(measured => measured.Outcomes.Length > 1 && !IsDominated(measured))];
    }

    private IEnumerable<Intervention> Candidates(Pattern view, NetworkState state, IEnumerable<Intervention> proposals, int most)
    {
        int[] genes = Mdp.Switches.In(view, Mdp.Relevant);
        double count = Intervention.Count(genes.Length, Mdp.MaxFlips);
        if (count <= MostSampledInFull || most == int.MaxValue)
        {
            if (!genes.SequenceEqual(all.Switches)) all = (genes, [.. Intervention.All(genes, Mdp.MaxFlips)]);
            return all.Flips;
        }

        // Those likeliest to be sure come first, because the quick look breaks ties by order.
        List<Intervention> loops = SelfSustainingFlips.In(Mdp.Network, state, genes, Mdp.MaxFlips);
        IEnumerable<Intervention> unions = Drawn(Math.Min(ShareOfLoopUnions * most, UnionsPerLoop * loops.Count), () => UnionOfSome(loops));
        IEnumerable<Intervention> others = count <= most ? Intervention.All(genes, Mdp.MaxFlips) : SomeOfAll(view, genes, most);
        return loops.Concat(proposals).Concat(unions).Concat(others).Distinct();
    }

    /// <summary>Pairs, then draws among the genes in which another resting state differs, then draws among all.</summary>
    private IEnumerable<Intervention> SomeOfAll(Pattern view, int[] genes, int most)
    {
        int[] DifferingIn(RestingState other) => [.. other.View.Values.Xor(view.Values).GenesOn().Intersect(genes)];
        int[][] differences = [.. Mdp.RestingStates.Select(DifferingIn).Where(differing => differing.Length > 0)];

        IEnumerable<Intervention> pairs = Intervention.All(genes, Math.Min(2, Mdp.MaxFlips)).Take((int)(ShareOfPairs * most));
        IEnumerable<Intervention> aimed = Drawn(differences.Length > 0 ? ShareOfDifferences * most : 0, () => SomeOf(Rng.Pick(differences)));
        return pairs.Concat(aimed).Concat(Drawn(ShareAtRandom * most, () => SomeOf(genes)));
    }

    private IEnumerable<Intervention> Drawn(double number, Func<IEnumerable<int>> genesOfOne) =>
        Enumerable.Range(0, (int)number).Select(_ => Intervention.Of([.. genesOfOne()])).Where(flips => flips.Genes.Length <= Mdp.MaxFlips);

    private IEnumerable<int> SomeOf(int[] genes) => Enumerable.Range(0, Mdp.MaxFlips).Select(_ => Rng.Pick(genes));

    private IEnumerable<int> UnionOfSome(List<Intervention> loops) =>
        Enumerable.Range(0, 2 + Rng.Below(Mdp.MaxFlips)).SelectMany(_ => Rng.Pick(loops).Genes);
}
