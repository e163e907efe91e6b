using System.Text.Json.Nodes;
using PbnStac.Dynamics;
using PbnStac.Models;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Output;

/// <summary>A list of attractors, grouped by what some genes do in them.</summary>
internal sealed class Phenotypes
{
    private const int MostRows = 200, MostIdsShown = 6;

    private readonly AttractorList list;
    private readonly Component[] genes;
    private readonly ListedAttractor[][] groups;

    public Phenotypes(AttractorList list, IEnumerable<Component> by)
    {
        this.list = list;
        genes = [.. by.Distinct()];
        groups =
        [
            .. list.Attractors.GroupBy(entry => string.Join(',', genes.Select(gene => gene.RangeIn(entry.Attractor.Pattern))))
                .Select(group => group.OrderByDescending(entry => entry.Basin).ToArray())
                .OrderByDescending(BasinOf),
        ];
    }

    /// <summary>A gene that oscillates has null in <c>markers</c>, and its lowest and highest level in <c>ranges</c>.</summary>
    public JsonNode ToJson() => Json.List(groups.Select(group =>
    {
        JsonObject ByGene(Func<(int Low, int High), JsonNode?> value) =>
            new(genes.Select(gene => KeyValuePair.Create(gene.Id, value(gene.RangeIn(group[0].Attractor.Pattern)))));
        return new JsonObject
        {
            ["markers"] = ByGene(range => range.Low == range.High ? range.Low : null),
            ["ranges"] = ByGene(range => new JsonArray(range.Low, range.High)),
            ["proved"] = !IsDoubtful(group),
            ["attractors"] = Json.List(group.Select(entry => entry.Id)),
            ["basin"] = BasinOf(group),
        };
    }));

    public IEnumerable<string> Lines()
    {
        yield return $"{Words.Count(groups.Length, "phenotype")}:";
        yield return "";
        string[] titles = [.. genes.Select(gene => gene.Name), "basin", "attractors"];
        foreach (string line in Text.Table(groups.Take(MostRows).Select(Row).Prepend(titles))) yield return line;
        if (groups.Length > MostRows) yield return $"These are the {MostRows} with the largest basins; --json has them all.";
        if (groups.Take(MostRows).Any(IsDoubtful))
            yield return "?: in an estimated oscillation, a gene that is not proved steady may yet be so.";
        if (list.Starts == 0) yield break;
        yield return $"Basins are estimated from {Words.Count(list.Starts, "random start")}.";
        if (1 - groups.Sum(BasinOf) is > 1e-9 and double rest)
            yield return $"{Words.Percent(rest)} of those had not come to rest, or ended in an attractor that is not listed, "
                + "so the basins are larger than shown.";
    }

    private static double BasinOf(ListedAttractor[] group) => Math.Min(1, group.Sum(entry => entry.Basin));

    private bool IsDoubtful(ListedAttractor[] group) => Array.Exists(group, entry =>
        !entry.Attractor.IsProved && Array.Exists(genes, gene => gene.RangeIn(entry.Attractor.Pattern) is var (low, high) && low < high));

    private string[] Row(ListedAttractor[] group)
    {
        string mark = IsDoubtful(group) ? "?" : "";
        string Level(Component gene) => gene.RangeIn(group[0].Attractor.Pattern) switch
        {
            var (low, high) when low < high => gene.MaxLevel == 1 ? $"oscillating{mark}" : $"{low} to {high}{mark}",
            var (level, _) => gene.MaxLevel > 1 ? $"{level}" : level == 1 ? "on" : "off",
        };
        string basin = list.Starts > 0 ? Words.Percent(BasinOf(group)) : "-";
        return [.. genes.Select(Level), basin, $"{group.Length:N0}: {Text.List(group.Select(entry => entry.Id), MostIdsShown)}"];
    }
}
