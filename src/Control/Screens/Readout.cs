using System.Globalization;
using PbnStac.Models;

namespace PbnStac.Control.Screens;

/// <summary>A weighted sum of levels, such as <c>Prosurvival-Antisurvival</c> or <c>2*A+0.5*B</c>.</summary>
/// <param name="Name">As the user wrote it.</param>
/// <param name="Weights">One for each Boolean gene. A level is the number of its component's genes that are on.</param>
internal sealed record Readout(string Name, double[] Weights)
{
    private const double LargestWeight = 1e9;

    public IEnumerable<int> Genes => Enumerable.Range(0, Weights.Length).Where(gene => Weights[gene] != 0);

    /// <summary>A name may itself hold + or -, as IL-2 does, so each term is the longest piece that names a gene.</summary>
    /// <exception cref="InputException">A term names no gene, or several.</exception>
    public static Readout Parse(string text, BooleanNetwork network)
    {
        text = text.Trim();
        var weights = new double[network.Size];
        int[] ends = [.. Enumerable.Range(1, text.Length).Where(end => end == text.Length || IsSign(text[end]))];
        if (ends.Length == 0) throw Malformed(text, network);
        for (int start = 0, end; start < text.Length; start = end)
        {
            int[] later = Array.FindAll(ends, one => one > start);
            end = later.LastOrDefault(one => network.Has(TermOf(text[start..one], network).Name), later[0]);
            (double weight, string name) = TermOf(text[start..end], network);
            if (name.Length == 0) throw Malformed(text, network);
            foreach (int gene in network.Names.Find(name).Positions) weights[gene] += weight;
        }
        return new(text, weights);
    }

    private static bool IsSign(char c) => c is '+' or '-' or '−';

    private static (double Weight, string Name) TermOf(string term, BooleanNetwork network)
    {
        if (network.Has(term)) return (1, term);
        int sign = IsSign(term[0]) && term[0] != '+' ? -1 : 1;
        term = (IsSign(term[0]) ? term[1..] : term).Trim();
        return term.Split('*', 2, StringSplitOptions.TrimEntries) is [string factor, string name]
            && double.TryParse(factor, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double weight) && weight <= LargestWeight
            ? (sign * weight, name)
            : (sign, term);
    }

    private static InputException Malformed(string text, BooleanNetwork network) =>
        new($"The readout '{text}' must be a gene or a sum of genes, such as {network.NameOf(0)} or 2*A-B.");
}
