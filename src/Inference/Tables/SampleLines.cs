namespace PbnStac.Inference.Tables;

/// <summary>Tells a table's samples from its annotations.</summary>
internal static class SampleLines
{
    private const int GenesProbed = 500, FewestToJudgeBy = 4;

    /// <summary>The columns, or with genes in columns the rows, that are samples.</summary>
    public static int[] Find(Layout layout, List<string> warnings)
    {
        (Sheet sheet, Axis axis) = (layout.Sheet, layout.Samples);
        if (axis.IsChosen)
            return axis.Allowed.Contains(layout.Ids)
                ? throw sheet.Error($"{axis.Flag} includes {axis.Describe(layout.Ids)}, which holds the gene ids.")
                : axis.Allowed;

        int[] lines = [.. layout.SampleLines];
        int[] genes = [.. layout.GeneLines.Where(gene => lines.Where(line => Cell.IsNumber(axis[line, gene])).Skip(1).Any()).Take(GenesProbed)];
        var counts = lines.ToDictionary(
            line => line, line => (Numbers: Count(line, Cell.IsNumber), Texts: Count(line, Cell.IsText), Whole: Count(line, Cell.IsWhole)));

        int[] samples =
            [.. lines.Where(line => counts[line].Numbers >= counts[line].Texts && !Headings.IsAnnotation(axis.Heading(line)) && HoldsValues(line))];
        if (lines.Except(samples).Where(line => counts[line].Numbers * 4 > counts[line].Texts).ToArray() is [_, ..] leftOut)
            warnings.Add($"{sheet.Title}: these hold numbers but do not look like samples, and are left out: "
                + $"{axis.Describe(leftOut)}. {axis.Flag} overrides that.");
        if (samples.Length == 0) return samples;

        if (lines.Where(line => line > samples[0] && line < samples[^1] && counts[line].Texts > counts[line].Numbers).ToArray() is [int text, ..])
        {
            int[] longest = [.. samples.GroupBy(line => line < text).MaxBy(side => side.Count())!];
            throw sheet.Error($"{axis.Describe(text)} holds text, with numbers on both sides of it, so some of those may be annotations. "
                + $"Say which are samples, as in {axis.Flag} {axis.Format(longest)}.");
        }

        // Flags, ranks and ids stand beside the samples, and give themselves away by being whole numbers.
        int[] inner = [.. samples.SkipWhile(IsAllWhole).Reverse().SkipWhile(IsAllWhole).Reverse()];
        int[] outer = [.. samples.Except(inner)];
        if (outer.Length > 0 && inner.Sum(line => counts[line].Whole) * 4 < inner.Sum(line => counts[line].Numbers))
            throw sheet.Error($"there are only whole numbers in {axis.Describe(outer)}, "
                + $"unlike in the other {axis.Noun}s, so they may be annotations. "
                + $"Say which are samples, as in {axis.Flag} {axis.Format(inner)}.");
        return samples;

        int Count(int line, Func<string, bool> kind) => genes.Count(gene => kind(axis[line, gene]));

        // A note may hold one number. The genes that were not probed may hold a sparse sample's only values.
        bool HoldsValues(int line) => counts[line].Numbers >= 2 || layout.GeneLines.Where(gene => Cell.IsNumber(axis[line, gene])).Skip(1).Any();

        bool IsAllWhole(int line) => counts[line].Numbers >= FewestToJudgeBy && counts[line].Whole == counts[line].Numbers;
    }
}
