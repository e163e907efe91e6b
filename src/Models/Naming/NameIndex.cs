using System.Collections.Immutable;

namespace PbnStac.Models.Naming;

/// <summary>Finds the gene that a user means: by its exact id, else its exact name, else either in any letter case.</summary>
internal sealed class NameIndex
{
    private const int MostListed = 10;

    private readonly Dictionary<string, Component> byId;
    private readonly ILookup<string, Component> byName, inAnyCase;
    private readonly int mostCommas;

    public NameIndex(ImmutableArray<Component> components)
    {
        byId = components.ToDictionary(component => component.Id, StringComparer.Ordinal);
        (string Key, Component Component)[] keys = [.. components.SelectMany(component => KeysOf(component).Select(key => (key, component)))];
        byName = keys.ToLookup(entry => entry.Key, entry => entry.Component, StringComparer.Ordinal);
        inAnyCase = keys.ToLookup(entry => entry.Key, entry => entry.Component, StringComparer.OrdinalIgnoreCase);
        mostCommas = keys.Select(entry => entry.Key.AsSpan().Count(',')).DefaultIfEmpty().Max();
    }

    /// <summary>The genes that the text may mean.</summary>
    public List<Component> Matches(string name)
    {
        if (byId.TryGetValue(name, out Component? exact)) return [exact];
        string key = Key(name);
        return [.. (byName.Contains(key) ? byName[key] : inAnyCase[key]).Distinct()];
    }

    /// <exception cref="InputException">No gene has the name, or several have.</exception>
    public Component Find(string name) => Matches(name) switch
    {
        [Component only] => only,
        [] => throw new InputException($"The model has no gene '{name}'. The nearest name is '{Nearest(name)}'."),
        var several => throw new InputException($"'{name}' may mean {several.Count} genes: {Candidates(several)}. Use the id of one."),
    };

    /// <summary>The genes of comma-separated lists, each once.</summary>
    /// <exception cref="InputException">An item names no gene, or several.</exception>
    public List<Component> FindAll(IEnumerable<string>? lists) => [.. (lists ?? []).SelectMany(list => Split(list)).Select(Find).Distinct()];

    /// <summary>Cuts a list at its commas, except those within a gene's name. Each item is a name, or a marker such as <c>G=1</c>.</summary>
    public List<string> Split(string list)
    {
        string[] pieces = list.Split(',');
        var items = new List<string>();
        for (int start = 0, count; start < pieces.Length; start += count)
        {
            count = Math.Min(mostCommas + 1, pieces.Length - start);
            while (count > 1 && !NamesGene(string.Join(',', pieces, start, count))) count--;
            if (string.Join(',', pieces, start, count).Trim() is { Length: > 0 } item) items.Add(item);
        }
        return items;
    }

    private bool NamesGene(string item) =>
        Matches(item).Count > 0 || (Markers.Cut(item) is { } marker && !marker.Value.Contains(',') && Matches(marker.Name).Count > 0);

    private string Nearest(string name)
    {
        string nearest = Spelling.Nearest(name, byName.Select(entry => entry.Key));
        return byName[nearest].First() is { Label: string label } gene && Key(label) == nearest ? ShownNames.Tidy(label) : nearest;
    }

    private static string Candidates(List<Component> genes) =>
        string.Join(", ", genes.Take(MostListed).Select(gene => gene.Label is null ? gene.Id : $"{gene.Id} ({ShownNames.Tidy(gene.Label)})"))
            + (genes.Count > MostListed ? $" and {genes.Count - MostListed:N0} more" : "");

    private static IEnumerable<string> KeysOf(Component gene) =>
        gene.Label is null ? [gene.Id] : new[] { Key(gene.Label), Key(gene.Name), gene.Id }.Where(key => key.Length > 0).Distinct();

    /// <summary>Blanks around a name and after its commas do not count.</summary>
    private static string Key(string name) => ShownNames.Tidy(name).Replace(", ", ",", StringComparison.Ordinal);
}
