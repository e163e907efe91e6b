using System.Text.RegularExpressions;

namespace PbnStac.Models.Naming;

/// <summary>Chooses between a gene's id and its label as the name that people see.</summary>
/// <remarks>
/// Editors such as Cell Collective number their genes (S_1) and keep the name in the label. Authors who choose ids (Pvf3) use the label for
/// a description ("Vascular endothelial growth factor"), which would make a poor name.
/// </remarks>
internal static partial class ShownNames
{
    /// <param name="genes">One for each component.</param>
    public static string[] Of(List<Gene> genes)
    {
        string[] ids = [.. genes.Select(gene => gene.Name)];
        if (genes.TrueForAll(gene => gene.Label is null)) return ids;

        Dictionary<string, int> genesByStem = ids.CountBy(Stem).ToDictionary();
        bool IsSerial(string id) => MadeByProgram().IsMatch(id) || (Stem(id) != id && genesByStem[Stem(id)] > Math.Max(1, ids.Length / 2));
        bool PrefersLabel(string id, string label) => Letters(id) == Letters(label) || (IsSerial(id) && Stem(id) != label);

        string[] wanted = [.. genes.Select(gene => Tidy(gene.Label) is { Length: > 0 } label && PrefersLabel(gene.Name, label) ? label : gene.Name)];

        // Typing a name must find its gene, and an id or another gene's label would get in the way.
        Dictionary<string, int> claims =
            genes.SelectMany(gene => new[] { gene.Name, Tidy(gene.Label) }.Distinct()).CountBy(text => text).ToDictionary();
        return [.. wanted.Select((name, i) => name == ids[i] || claims[name] == 1 ? name : $"{name} ({ids[i]})")];
    }

    /// <summary>A label on one line, with single blanks.</summary>
    public static string Tidy(string? label) => string.Join(' ', (label ?? "").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private static string Stem(string id) => id.AsSpan().TrimEnd("0123456789").ToString();

    /// <summary>Equal for a name and the id that a format made of it, such as IL-2 and IL_2.</summary>
    private static string Letters(string text) => string.Concat(text.Where(char.IsAsciiLetterOrDigit));

    /// <summary>A general word with a number, or part of a UUID.</summary>
    [GeneratedRegex("^_*(s|sa|csa|qs|species|node|n|x|v|var|g|gene|id)?_*[0-9]+$|[0-9a-f]{8}[_-][0-9a-f]{4}[_-]", RegexOptions.IgnoreCase)]
    private static partial Regex MadeByProgram();
}
