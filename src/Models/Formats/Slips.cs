using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Warns of likely slips in formats where any name without a rule quietly becomes an input.</summary>
internal static class Slips
{
    // Looking for a glued operator tries every place in a name.
    private const int LongestExamined = 200;

    private static readonly string[] Connectives = ["and", "or"];

    public static void Warn(ModelBuilder model)
    {
        var ruled = new Dictionary<string, ModelBuilder.Draft>(StringComparer.OrdinalIgnoreCase);
        foreach (ModelBuilder.Draft gene in model.Genes.Where(gene => gene.Rules.Count > 0)) ruled.TryAdd(gene.Name, gene);
        foreach (ModelBuilder.Draft gene in model.Genes.Where(gene => gene.Rules.Count == 0))
        {
            string? slip = ruled.TryGetValue(gene.Name, out ModelBuilder.Draft? twin)
                ? $"differs only in case from {Quote(twin.Name)}, which has a rule on line {twin.RuleLine}."
                : gene.Name.Length <= LongestExamined ? GluedWord(gene.Name, model) ?? Arithmetic(gene.Name, model) : null;
            if (slip is not null) model.Warn(gene.Line, $"{Quote(gene.Name)} has no rule and is read as an input, but {slip}");
        }
    }

    /// <summary>notA, AandB, AorB.</summary>
    private static string? GluedWord(string name, ModelBuilder model)
    {
        bool IsGene(string part) => model.Find(part) >= 0;
        bool IsNegatedGene(string part) => part.StartsWith("not", StringComparison.OrdinalIgnoreCase) && IsGene(part[3..].TrimStart('_'));

        if (IsNegatedGene(name)) return $"a blank may be missing: {Quote($"not {name[3..].TrimStart('_')}")}.";
        for (int at = 1; at < name.Length; at++)
        {
            foreach (string word in Connectives.Where(word => name.AsSpan(at).StartsWith(word, StringComparison.OrdinalIgnoreCase)))
            {
                string left = name[..at], right = name[(at + word.Length)..];
                if (IsGene(left) && (IsGene(right) || IsNegatedGene(right))) return $"blanks may be missing: {Quote($"{left} {word} {right}")}.";
            }
        }
        return null;
    }

    /// <summary>A+B for OR, A.B for AND, and -A or 1-A for NOT.</summary>
    private static string? Arithmetic(string name, ModelBuilder model)
    {
        if (name.TrimEnd('+').Contains('+')) return "'+' is part of a name here. If OR was meant, write 'or' or '|'.";
        if (!Array.TrueForAll(name.Split('.', '-'), part => part is "" or "1" || (part != name && model.Find(part) >= 0))) return null;
        return name.Contains('-')
            ? "'-' is part of a name here. If NOT was meant, write 'not' or '!'."
            : "'.' is part of a name here. If AND was meant, write 'and' or '&'.";
    }
}
