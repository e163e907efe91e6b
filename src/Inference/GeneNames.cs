using System.Collections.Immutable;
using System.Globalization;
using System.Text.RegularExpressions;
using PbnStac.Models;

namespace PbnStac.Inference;

/// <summary>Makes gene names that people can read and BoolNet text can hold.</summary>
internal static partial class GeneNames
{
    private const int LongestFromLabel = 32;
    private const string Latin1Letters = "AAAAAAACEEEEIIIIDNOOOOO_OUUUUYTsaaaaaaaceeeeiiiidnooooo_ouuuuyty";

    private static readonly string[] GreekLetters =
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega".Split(
            ' ');

    private static readonly HashSet<string> Reserved = new(
        "true false all any maj sumgt sumlt sumis timeis timegt timelt targets factors functions probabilities".Split(' '),
        StringComparer.OrdinalIgnoreCase);

    /// <summary>One name a gene: the chosen one, else its id if that reads as a name, else its label.</summary>
    /// <exception cref="InputException">A chosen name is invalid, repeated, or for an id that is not there.</exception>
    public static string[] For(ImmutableArray<MeasuredGene> genes, IReadOnlyDictionary<string, string> chosen)
    {
        var names = new string?[genes.Length];
        var taken = new HashSet<string>(StringComparer.Ordinal);
        foreach ((string id, string name) in chosen)
        {
            int g = genes.Select(gene => gene.Id).ToList().IndexOf(id);
            if (g < 0) g = genes.Select(gene => gene.Id.ToUpperInvariant()).ToList().IndexOf(id.ToUpperInvariant());
            if (g < 0) throw new InputException($"The name {Wording.Quote(name)} is for {Wording.Quote(id)}, which is not among the genes taken.");
            if (!IsValid(name))
                throw new InputException($"{Wording.Quote(name)} cannot name a gene: use letters, digits and _, "
                    + "no digit first, and no word of BoolNet's such as 'all' or 'true'.");
            if (!taken.Add(name)) throw new InputException($"Two genes cannot both be named {Wording.Quote(name)}.");
            names[g] = name;
        }

        string[] wanted = [.. genes.Select(Readable)];
        // An id that can stand as it is keeps its name against ids that only come to look like it.
        for (int g = 0; g < names.Length; g++)
            if (names[g] is null && wanted[g] == genes[g].Id && taken.Add(wanted[g])) names[g] = wanted[g];
        return [.. names.Select((name, g) => name ?? Unique(g))];

        string Unique(int g)
        {
            string id = Words(genes[g].Id), stem = wanted[g];
            if (wanted.Count(other => other == stem) > 1 && id != "" && !stem.Contains(id, StringComparison.Ordinal)) stem += "_" + id;
            string name = stem;
            for (int copy = 2; !taken.Add(name); copy++) name = $"{stem}_{copy}";
            return name;
        }
    }

    /// <summary>Whether the id is a database's or an array's number for the gene, such as 324901, 1007_s_at or ENSG00000114251.</summary>
    public static bool IsAccession(string id) => Accession().IsMatch(id);

    private static bool IsValid(string name) => Identifier().IsMatch(name) && !Reserved.Contains(name);

    private static string Readable(MeasuredGene gene)
    {
        string name = Words(gene.Label ?? "");
        if (name.Length > LongestFromLabel)
            name = name[..(name.LastIndexOf('_', LongestFromLabel) is > 0 and int gap ? gap : LongestFromLabel)];
        if (name == "") name = IsValid(gene.Id) ? gene.Id : Words(gene.Id);
        return IsValid(name) ? name : $"gene_{name}".TrimEnd('_');
    }

    private static string Words(string text) => NotAlphanumeric().Replace(string.Concat(text.Select(InAscii)), "_").Trim('_');

    // By table, because Unicode normalisation needs the culture data that the tool runs without.
    private static string InAscii(char c) => char.ToLowerInvariant(c) switch
    {
        >= 'α' and <= 'ω' and char greek => GreekLetters[greek - 'α'],
        'ß' => "ss",
        _ when c is >= 'À' and <= 'ÿ' => Latin1Letters[c - 'À'].ToString(),
        _ => char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark ? "" : c.ToString(),
    };

    [GeneratedRegex(@"\A[A-Za-z_][A-Za-z0-9_]*\z")]
    private static partial Regex Identifier();

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex NotAlphanumeric();

    [GeneratedRegex("^[0-9]|[0-9]{5}")]
    private static partial Regex Accession();
}
