using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>Genes that are switched at once. <see cref="Switches"/> says what that does to each.</summary>
internal sealed class Intervention : IEquatable<Intervention>
{
    /// <param name="genes">Rising, with no repeats.</param>
    /// <param name="moment">The state of an oscillation to wait for; null to act at once.</param>
    public Intervention(int[] genes, NetworkState? moment = null)
    {
        Genes = genes;
        Moment = moment;
    }

    public int[] Genes { get; }

    public NetworkState? Moment { get; }

    /// <summary>A gene named twice flips once.</summary>
    public static Intervention Of(params ReadOnlySpan<int> genes)
    {
        int[] sorted = [.. genes];
        Array.Sort(sorted);
        int count = 0;
        foreach (int gene in sorted)
            if (count == 0 || sorted[count - 1] != gene) sorted[count++] = gene;
        return new(count == sorted.Length ? sorted : sorted[..count]);
    }

    /// <summary>Every choice of 1 to <paramref name="most"/> of the rising <paramref name="genes"/>, smallest first.</summary>
    public static IEnumerable<Intervention> All(int[] genes, int most)
    {
        for (int size = 1; size <= Math.Min(most, genes.Length); size++)
        {
            int[] places = [.. Enumerable.Range(0, size)];
            do yield return new(Array.ConvertAll(places, place => genes[place]));
            while (TryNextCombination(places, genes.Length));
        }
    }

    /// <summary>How many <see cref="All"/> gives.</summary>
    public static double Count(int genes, int most)
    {
        double total = 0, choices = 1;
        for (int size = 1; size <= Math.Min(most, genes); size++)
        {
            choices = choices * (genes - size + 1) / size;
            total += choices;
        }
        return total;
    }

    public Intervention Without(int gene) => new(Array.FindAll(Genes, other => other != gene), Moment);

    public Intervention At(NetworkState? moment) => ReferenceEquals(moment, Moment) ? this : new(Genes, moment);

    /// <summary>What is known of the cell when this is done in a resting state.</summary>
    public Pattern ViewAt(Pattern view) => Moment is null ? view : Pattern.Of(Moment);

    /// <summary>The non-empty interventions with one flip fewer.</summary>
    public IEnumerable<Intervention> Smaller() => Genes.Length > 1 ? Genes.Select(Without) : [];

    public bool Equals(Intervention? other) => other is not null && Genes.AsSpan().SequenceEqual(other.Genes) && Equals(Moment, other.Moment);

    public override bool Equals(object? obj) => Equals(obj as Intervention);

    public override int GetHashCode()
    {
        int hash = Moment?.GetHashCode() ?? 0;
        foreach (int gene in Genes) hash = unchecked(hash * 1_000_003 + gene + 1);
        return hash;
    }

    /// <summary>Steps rising places below <paramref name="count"/> to the next choice in lexicographic order.</summary>
    private static bool TryNextCombination(int[] places, int count)
    {
        int last = places.Length - 1;
        while (last >= 0 && places[last] == count - places.Length + last) last--;
        if (last < 0) return false;
        places[last]++;
        for (int i = last + 1; i < places.Length; i++) places[i] = places[i - 1] + 1;
        return true;
    }
}
