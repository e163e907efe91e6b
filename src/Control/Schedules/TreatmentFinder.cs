using PbnStac.Control.Problems;
using PbnStac.Control.Search.Beam;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Schedules;

/// <summary>Finds the treatments that do most for a dish: all are tried where that is affordable, and otherwise they are evolved.</summary>
internal sealed class TreatmentFinder(DecisionProcess mdp, TreatmentScreen screen, Pattern reference, Rng rng)
{
    // For each unit of effort: the candidates that are tried, whether all there are or so many generations of them.
    private const int CandidatesPerGeneration = 1024, GenerationsPerEffort = 3;

    // Successive halving: every candidate meets a few cells, and the survivors many. More cells rank better, and cost time in proportion.
    private const int CellsForAll = 4, Survivors = 256, CellsForSurvivors = 32;

    // The best that are passed on, and of those the ones that come with their subsets.
    private const int Finalists = 8, FinalistsWithSubsets = 2;

    // Of treatments that do equally well, the cheaper comes first.
    private const double TieBreak = 1e-6;

    public List<Treatment> For(Dish dish, int effort, CancellationToken stop)
    {
        (Component Gene, int Level)[] settings = [.. SettingsFor(dish)];
        if (settings.Length == 0) return [];

        List<Intervention> Best(IEnumerable<Intervention> candidates, int cells, int most)
        {
            Intervention[] valid =
                [.. candidates.Distinct().Where(set => set.Genes.DistinctBy(number => settings[number].Gene).Count() == set.Genes.Length)];
            (int, bool)[] ValuesOf(Intervention set) => [.. set.Genes.SelectMany(number => settings[number].Gene.At(settings[number].Level))];
            double Price(Intervention set) => TieBreak * set.Genes.Sum(number => mdp.ShareOfStep(settings[number].Gene.First));
            double[] worths = screen.Run(dish, Array.ConvertAll(valid, ValuesOf), cells, stop);
            return [.. valid.Zip(worths).OrderBy(scored => scored.Second + Price(scored.First)).Take(most).Select(scored => scored.First)];
        }

        int[] numbers = [.. Enumerable.Range(0, settings.Length)];
        int generations = GenerationsPerEffort * effort;
        bool triesAll = Intervention.Count(numbers.Length, mdp.MaxFlips) <= generations * CandidatesPerGeneration;
        List<Intervention> survivors = Best(Intervention.All(numbers, triesAll ? mdp.MaxFlips : 1), CellsForAll, Survivors);

        var sampler = new CandidateSampler(rng, mdp.MaxFlips, Pools(dish, settings, survivors));
        Intervention Child(int number) =>
            number % 2 == 0 ? sampler.Fresh() : sampler.Mutated(survivors[(int)(survivors.Count * Math.Pow(rng.Unit(), 2))]);
        for (int generation = 0; !triesAll && generation < generations && !stop.IsCancellationRequested; generation++)
            survivors = Best([.. survivors, .. Enumerable.Range(0, CandidatesPerGeneration).Select(Child)], CellsForAll, Survivors);

        List<Intervention> best = Best(survivors, CellsForSurvivors, Finalists);
        IEnumerable<Intervention> subsets = best.Take(FinalistsWithSubsets).SelectMany(set => set.Smaller());
        return [.. best.Union(subsets).Select(set => mdp.Switches.TreatmentOf(set.Genes.Select(number => settings[number])))];
    }

    /// <summary>Each gene and level that a step may give. A gene that is held for good stays as it is.</summary>
    private IEnumerable<(Component Gene, int Level)> SettingsFor(Dish dish)
    {
        foreach (Component gene in mdp.Problem.Network.ComponentsOf(mdp.Relevant.GenesOn()).Where(gene => dish.Held?[gene.First] is null))
        {
            foreach (int level in Enumerable.Range(0, gene.MaxLevel + 1).Where(level => mdp.Switches.Allows(gene, level)))
            {
                bool isIdle = !mdp.Switches.AreHolds && Array.TrueForAll(dish.Groups, group => Has(group, gene, level));
                if (!isIdle) yield return (gene, level);
            }
        }
    }

    private static bool Has(CellGroup group, Component gene, int level) =>
        group.Origin.Attractor is not null && gene.RangeIn(group.Origin.States) == (level, level);

    /// <summary>Settings that make some cells more like the reference, inputs first; then the best single ones; then all.</summary>
    private List<Intervention>[] Pools(Dish dish, (Component Gene, int Level)[] settings, List<Intervention> bestSingles)
    {
        bool Mends(int number)
        {
            var (gene, level) = settings[number];
            return gene.RangeIn(reference) == (level, level) && !Array.TrueForAll(dish.Groups, group => Has(group, gene, level));
        }

        List<Intervention> all = [.. Enumerable.Range(0, settings.Length).Select(number => Intervention.Of(number))];
        List<Intervention> mending = all.FindAll(single => Mends(single.Genes[0]));
        List<Intervention> inputs = mending.FindAll(single => mdp.Network.Inputs[settings[single.Genes[0]].Gene.First]);
        return Array.FindAll([inputs, mending, [.. bestSingles.Take(2 * Finalists)], all], pool => pool.Count > 0);
    }
}
