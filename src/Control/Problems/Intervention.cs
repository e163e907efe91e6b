namespace PbnStac.Control.Problems;

/// <summary>Genes that are flipped at once. A flip does not pin its gene: the next update may undo it.</summary>
internal sealed class Intervention : IEquatable<Intervention>
{
    /// <param name="genes">Rising, with no repeats.</param>
    public Intervention(int[] genes) => Genes = genes;

    public int[] Genes { get; }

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

    public Intervention Without(int gene) => new(Array.FindAll(Genes, other => other != gene));

    /// <summary>The non-empty interventions with one flip fewer.</summary>
    public IEnumerable<Intervention> Smaller() => Genes.Length > 1 ? Genes.Select(Without) : [];

    public bool Equals(Intervention? other) => other is not null && Genes.AsSpan().SequenceEqual(other.Genes);

    public override bool Equals(object? obj) => Equals(obj as Intervention);

    public override int GetHashCode()
    {
        int hash = 0;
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
