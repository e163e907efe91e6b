using PbnStac.Dynamics;
using PbnStac.Models;

namespace PbnStac.Control.Protocols;

/// <summary>Picks a few genes whose values tell cell types apart, by the greedy method for set cover.</summary>
internal static class DistinguishingGenes
{
    // Beside a gene that is steady everywhere, this is the worth of one that oscillates in some other cell type.
    private const double WorthIfUnsteadyElsewhere = 0.6;

    private const double MarkerBonus = 1e-6;
    private const int MostStatesCompared = 4096;

    /// <summary>Genes that name patterns for a reader, to whom "oscillating" is a value like any other.</summary>
    /// <param name="patterns">What is to be told apart.</param>
    /// <param name="matters">Whether two of them, by index, need to be.</param>
    public static int[] For(IReadOnlyList<Pattern> patterns, Func<int, int, bool> matters)
    {
        List<(Pattern A, Pattern B)> pairs = Pairs(patterns, matters);
        int[] steady = Cover(pairs.Select(pair => SteadyDifferences(pair.A, pair.B)), _ => 1);
        return [.. steady.Union(TimeCourses(pairs)).Order()];
    }

    /// <summary>Genes that one measurement reads right: for each pair that has any, one that is steady in both and differs.</summary>
    /// <remarks>The target's markers come first among equals, since they also read an outcome right that no run has shown.</remarks>
    public static int[] ToMeasure(IReadOnlyList<Pattern> patterns, Func<int, int, bool> matters, Pattern markers)
    {
        double Worth(int gene) =>
            (patterns.Any(pattern => pattern.Free[gene]) ? WorthIfUnsteadyElsewhere : 1) + (markers.Free[gene] ? 0 : MarkerBonus);
        return Cover(Pairs(patterns, matters).Select(pair => SteadyDifferences(pair.A, pair.B)), Worth);
    }

    /// <summary>For the pairs that no steady gene tells apart, genes to follow in single cells.</summary>
    public static int[] ToWatch(IReadOnlyList<Pattern> patterns, Func<int, int, bool> matters, Func<int, Attractor> attractorOf)
    {
        IEnumerable<int> joint = Enumerable.Range(0, patterns.Count)
            .SelectMany(a => Enumerable.Range(0, a).Where(b => patterns[a] == patterns[b] && matters(a, b)), (a, b) => (a, b))
            .SelectMany(twins => JointlyTelling(attractorOf(twins.a), attractorOf(twins.b)));
        return [.. TimeCourses(Pairs(patterns, matters)).Union(joint).Order()];
    }

    private static List<(Pattern A, Pattern B)> Pairs(IReadOnlyList<Pattern> patterns, Func<int, int, bool> matters) =>
        [.. Enumerable.Range(0, patterns.Count)
            .SelectMany(a => Enumerable.Range(0, a).Where(b => matters(a, b)), (a, b) => (patterns[a], patterns[b]))];

    private static NetworkState SteadyDifferences(Pattern a, Pattern b) => a.Values.Xor(b.Values).Without(a.Free.Or(b.Free));

    private static int[] TimeCourses(List<(Pattern A, Pattern B)> pairs) =>
        Cover(pairs.Where(pair => SteadyDifferences(pair.A, pair.B).CountOn() == 0).Select(pair => pair.A.Free.Xor(pair.B.Free)), _ => 1);

    /// <summary>For two oscillations with one pattern, genes whose values never come together in both.</summary>
    private static int[] JointlyTelling(Attractor a, Attractor b)
    {
        // Groups of genes that oscillate independently can be compared one by one.
        var differing = a.Parts.Join(b.Parts, part => part.Genes, part => part.Genes, (A, B) => (A, B))
            .Where(same => !same.A.First.Equals(same.B.First));
        if (differing.OrderBy(same => same.A.Count).FirstOrDefault() is not ({ } one, { } other)) return a.Pattern.Free.GenesOn();
        NetworkState genes = one.Varying;
        if (one.Count > MostStatesCompared || other.Count > MostStatesCompared) return genes.GenesOn();

        NetworkState[] first = [.. Enumerable.Range(0, (int)one.Count).Select(one.StateAt)];
        NetworkState[] second = [.. Enumerable.Range(0, (int)other.Count).Select(other.StateAt)];
        foreach (int gene in genes.GenesOn())
        {
            NetworkState fewer = genes.Flip(gene);
            if (!first.Select(fewer.And).Intersect(second.Select(fewer.And)).Any()) genes = fewer;
        }
        return genes.GenesOn();
    }

    /// <summary>Some genes, such that each set that has any has one of them.</summary>
    private static int[] Cover(IEnumerable<NetworkState> sets, Func<int, double> worthOf)
    {
        List<NetworkState> open = [.. sets.Where(set => set.CountOn() > 0)];
        var chosen = new List<int>();
        while (open.Count > 0)
        {
            var counts = new int[open[0].Length];
            foreach (int gene in open.SelectMany(set => set.GenesOn())) counts[gene]++;
            int best = Enumerable.Range(0, counts.Length).MaxBy(gene => counts[gene] == 0 ? 0 : counts[gene] * worthOf(gene));
            chosen.Add(best);
            open.RemoveAll(set => set[best]);
        }
        return [.. chosen.Order()];
    }
}
