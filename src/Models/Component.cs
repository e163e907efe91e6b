namespace PbnStac.Models;

/// <summary>A gene as the model's author wrote it, with levels from 0 to <see cref="MaxLevel"/>.</summary>
/// <remarks>
/// It is run as <see cref="MaxLevel"/> neighbours in <see cref="BooleanNetwork.Genes"/>, which say "at least 1", "at least 2" and so on.
/// In a Boolean model, components and genes are the same list.
/// </remarks>
public sealed class Component
{
    internal Component(int index, string id, string name, string? label, int first, int maxLevel)
    {
        Index = index;
        Id = id;
        Name = name;
        Label = label;
        First = first;
        MaxLevel = maxLevel;
    }

    /// <summary>What identifies it in files and in JSON.</summary>
    public string Id { get; }

    /// <summary>What to show to people: the file's name for it where the id is a mere serial number, else the id. Unique, and can be typed.</summary>
    public string Name { get; }

    /// <summary>The highest level: 1 for a Boolean gene.</summary>
    public int MaxLevel { get; }

    /// <summary>The Boolean genes that stand for it, lowest level first.</summary>
    public IEnumerable<GeneId> Genes => Positions.Select(gene => new GeneId(gene));

    /// <summary>Its position in <see cref="BooleanNetwork.Components"/>.</summary>
    internal int Index { get; }

    internal string? Label { get; }

    /// <summary>The position of the gene that says "at least 1".</summary>
    internal int First { get; }

    /// <summary>The positions of <see cref="Genes"/>.</summary>
    internal IEnumerable<int> Positions => Enumerable.Range(First, MaxLevel);

    /// <summary>Its level in a state.</summary>
    public int LevelIn(NetworkState state)
    {
        int level = 0;
        while (level < MaxLevel && state[First + level]) level++;
        return level;
    }

    /// <summary>The lowest and highest level that a pattern allows.</summary>
    public (int Low, int High) RangeIn(Pattern pattern)
    {
        int low = MaxLevel, high = 0;
        while (low > 0 && pattern[First + low - 1] != true) low--;
        while (high < MaxLevel && pattern[First + high] != false) high++;
        return (low, high);
    }

    /// <summary>The values of its genes at a level: what to hold to keep it there.</summary>
    internal IEnumerable<(int Gene, bool On)> At(int level) => Positions.Select(gene => (gene, gene - First < level));

    /// <inheritdoc/>
    public override string ToString() => Name;
}
