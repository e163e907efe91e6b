using PbnStac.Models;

namespace PbnStac.Control.Protocols;

/// <summary>Picks a few genes whose values tell patterns apart.</summary>
internal static class DistinguishingGenes
{
    // On against off shows in one measurement; steady against oscillating takes a time course.
    private const double WorthOfTimeCourse = 0.01;

    /// <summary>Greedily takes the gene that separates the most pairs still confused.</summary>
    /// <param name="patterns">What is to be told apart.</param>
    /// <param name="matters">Whether two of them, by index, need to be.</param>
    public static int[] For(IReadOnlyList<Pattern> patterns, Func<int, int, bool> matters)
    {
        List<(NetworkState Plain, NetworkState Any)> confused = [.. Enumerable.Range(0, patterns.Count)
            .SelectMany(a => Enumerable.Range(0, a).Where(b => matters(a, b)).Select(b => Differences(patterns[a], patterns[b])))
            .Where(pair => pair.Any.CountOn() > 0)];
        var chosen = new List<int>();
        while (confused.Count > 0)
        {
            var worth = new double[patterns[0].Length];
            foreach (var (plain, any) in confused)
                foreach (int gene in any.GenesOn()) worth[gene] += plain[gene] ? 1 : WorthOfTimeCourse;
            int best = Array.IndexOf(worth, worth.Max());
            chosen.Add(best);
            confused.RemoveAll(pair => pair.Any[best]);
        }
        return [.. chosen.Order()];
    }

    private static (NetworkState Plain, NetworkState Any) Differences(Pattern a, Pattern b)
    {
        NetworkState plain = a.Values.Xor(b.Values).Without(a.Free.Or(b.Free));
        return (plain, plain.CountOn() > 0 ? plain : a.Free.Xor(b.Free));
    }
}
