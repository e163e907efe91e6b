namespace PbnStac.Models.Formats;

/// <summary>Reads the truth-table layout of ASSA-PBN. A rule's first parent is the lowest bit of the row number.</summary>
internal static class AssaTableReader
{
    public const string Format = "ASSA-PBN truth tables";

    public static LoadedModel Read(string text, string file)
    {
        var model = new ModelBuilder(file);
        var lines = new AssaLines(text, model);
        int count = lines.GeneCount(lines.Take("the number of genes"));
        for (int g = 0; g < count; g++) model.Declare($"x{g}", lines.Number);

        int[] ruleCounts = [.. Values(lines, count, "numbers of rules")
            .Select((value, g) => lines.Whole(value, $"the number of rules of x{g}", 1, ModelLimits.Terms))];
        int[] parentCounts = [.. Values(lines, ruleCounts.Sum(rules => (long)rules), "numbers of parents")
            .Select(value => lines.Whole(value, "a rule's number of parents", 0, ModelLimits.TableParents))];
        int[] owners = [.. ruleCounts.SelectMany((rules, g) => Enumerable.Repeat(g, rules))];
        string[] tables = [.. parentCounts.Select((parents, r) => Table(lines, parents, owners[r]))];
        var codes = new Queue<List<int>>();
        for (int r = 0; r < owners.Length; r++)
        {
            // A constant's line of parents is blank, and blank lines are skipped.
            Formula[] parents = parentCounts[r] == 0 ? [] : [.. Values(lines, parentCounts[r], $"parents of a rule of x{owners[r]}")
                .Select(value => Formula.Gene(lines.Whole(value, $"a parent of x{owners[r]}", 0, count - 1)))];
            codes.Enqueue(model.CodeOf(FromTable(tables[r], parents), lines.Number));
        }
        for (int g = 0; g < count; g++)
        {
            foreach (string value in Values(lines, ruleCounts[g], $"probabilities of x{g}"))
                model.AddRule(g, codes.Dequeue(), lines.Number, lines.Probability(value, $"x{g}"));
            lines.WarnIfRescaled(g);
        }
        lines.Perturbation(lines.Take("the perturbation rate"));
        // A last line may list the genes that noise spares, closed by n itself.
        if (lines.Peek.Length > 0)
            foreach (string value in Split(lines.Take("genes"))) lines.Whole(value, "a gene listed after the perturbation rate", 0, count);
        lines.ExpectEnd();
        return model.Build(Format);
    }

    private static string[] Split(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static string[] Values(AssaLines lines, long count, string what) =>
        Split(lines.Take($"the {what}")) is var values && values.Length == count
            ? values
            : throw lines.Error($"expected {count:N0} {what}, but found {values.Length:N0}.");

    private static string Table(AssaLines lines, int parents, int gene)
    {
        string bits = string.Concat(lines.Take($"a truth table of x{gene}").Where(c => !char.IsWhiteSpace(c)));
        return bits.Length == 1 << parents && !bits.AsSpan().ContainsAnyExcept('0', '1')
            ? bits
            : throw lines.Error($"a rule of x{gene} has {parents} parents, so its truth table must be {1 << parents:N0} zeros and ones.");
    }

    /// <summary>The last parent is off in the first half of the table and on in the second.</summary>
    private static Formula FromTable(ReadOnlySpan<char> bits, ReadOnlySpan<Formula> parents)
    {
        if (parents.IsEmpty) return Formula.Constant(bits[0] == '1');
        ReadOnlySpan<char> off = bits[..(bits.Length / 2)], on = bits[(bits.Length / 2)..];
        return off.SequenceEqual(on)
            ? FromTable(off, parents[..^1])
            : Formula.If(parents[^1], FromTable(on, parents[..^1]), FromTable(off, parents[..^1]));
    }
}
