using System.Globalization;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>The interactions on one node of a GINsim model. Each is active from its threshold up to the next of the same source.</summary>
internal sealed class Interactions(ModelBuilder model, int target)
{
    private static readonly RuleSyntax Syntax = new() { NameSymbols = "-+./':", DigitMayLead = true };

    private readonly OrderedDictionary<int, SortedSet<int>> thresholdsOf = [];
    private readonly Dictionary<string, (int Source, int Threshold)> byId = new(StringComparer.Ordinal);

    /// <summary>Adds an edge's one interaction, or the several that its <c>effects</c> list.</summary>
    public void Add(XmlPart edge, int source)
    {
        int[] thresholds = edge["effects"] is { Length: > 0 } effects
            ? [.. XmlPart.Words(effects).Select(effect => Number(effect.Split(':')[0])
                ?? throw model.Error(edge.Line, $"expected an effect such as '1:positive', but found {Quote(effect)}."))]
            : [edge.Whole("minvalue", model) ?? 1];
        thresholdsOf.TryAdd(source, []);
        string id = edge["id"] ?? $"{model[source].Name}:{model[target].Name}";
        foreach (int threshold in thresholds)
        {
            if (threshold < 1 || threshold > model[source].MaxLevel)
                throw model.Error(edge.Line,
                    $"this edge has the threshold {threshold}, but {Quote(model[source].Name)} allows only 1 to {model[source].MaxLevel}.");
            thresholdsOf[source].Add(threshold);
            byId.TryAdd($"{id}:{threshold}", (source, threshold));
        }
        if (thresholds.Length == 1) byId[id] = (source, thresholds[0]);
    }

    /// <summary>Where these interactions are active, and no others.</summary>
    public Formula Exactly(string[] ids, int line)
    {
        model.Spend(thresholdsOf.Count, line);
        var active = new Dictionary<int, int>();
        foreach (string id in ids)
        {
            if (!byId.TryGetValue(id, out (int Source, int Threshold) interaction))
                throw model.Error(line, $"{Quote(id)} is not the id of an interaction on {Quote(model[target].Name)}.");
            if (!active.TryAdd(interaction.Source, interaction.Threshold) && active[interaction.Source] != interaction.Threshold)
                return Formula.False;
        }
        return thresholdsOf.Keys.Aggregate(
            Formula.True, (all, source) => all & (active.TryGetValue(source, out int threshold) ? Active(source, threshold) : !AnyFrom(source)));
    }

    /// <summary>Reads an expression, in which <c>B:2</c> is that interaction and <c>A</c> is any from A.</summary>
    public Formula Parse(string expression, int line) =>
        Formula.Of(new([.. new RuleParser(model, Syntax, word => Atom(word, line)).Parse(expression, model[target].Name, line)]), Formula.Gene);

    private Formula Atom(string word, int line)
    {
        if (thresholdsOf.ContainsKey(model.Find(word))) return AnyFrom(model.Find(word));
        if (word.Split(':') is [string name, string written] && thresholdsOf.TryGetValue(model.Find(name), out SortedSet<int>? thresholds)
            && Number(written) is int threshold && thresholds.Contains(threshold))
            return Active(model.Find(name), threshold);
        throw model.Error(line, $"in the rule of {Quote(model[target].Name)}, {Quote(word)} is not an interaction on that node.");
    }

    private Formula AnyFrom(int source) => model.AtLeast(source, thresholdsOf[source].Min);

    private Formula Active(int source, int threshold) =>
        model.AtLeast(source, threshold) & !model.AtLeast(source, thresholdsOf[source].FirstOrDefault(next => next > threshold, int.MaxValue));

    private static int? Number(string text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;
}
