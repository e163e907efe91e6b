using System.Globalization;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Reads BoolNet text: <c>gene, expression</c> or <c>gene, expression, probability</c> on each line.</summary>
internal static class BoolNetReader
{
    public const string Format = "BoolNet";

    private const double Tolerance = 0.0001 + 1e-12;

    public static RuleSyntax Syntax { get; } = new() { NameSymbols = "+-.", DigitMayLead = true, Tilde = true, Words = true, Functions = true };

    public static LoadedModel Read(string text, string file)
    {
        var model = new ModelBuilder(file);
        (List<Row> titles, List<Entry> entries, bool hasHeader) = Entries(text, model);
        // Targets are numbered first, so that inputs follow them as they do in BoolNet.
        var entriesOf = new List<List<Entry>>();
        foreach (Entry entry in entries)
        {
            int gene = model.Declare(entry.Target, entry.Line);
            if (gene == entriesOf.Count) entriesOf.Add([]);
            entriesOf[gene].Add(entry);
        }
        var parser = new RuleParser(model, Syntax);
        foreach (Entry entry in entries)
        {
            List<int> code = parser.Parse(entry.Rule, entry.Target, entry.Line);
            if (entry.Probability == 0) model.Warn(entry.Line, $"this rule of {Quote(entry.Target)} has probability 0 and is dropped.");
            else model.AddRule(model.Find(entry.Target), code, entry.Line, entry.Probability ?? 1);
        }
        foreach (Row title in titles) CheckTitle(title, model);
        foreach (List<Entry> alternatives in entriesOf) CheckProbabilities(alternatives, model);
        Slips.Warn(model);
        bool saysItsFormat = hasHeader || Path.GetExtension(file).ToLowerInvariant() is ".bnet" or ".bn";
        if (!saysItsFormat && entries.Count > 1 && entries.TrueForAll(entry => entry.Probability is null && model.Find(entry.Rule) >= 0))
            model.Warn("every rule only copies one gene. If the lines are edges, this is a wiring diagram, and it needs rules.");
        return model.Build(Format);
    }

    private static (List<Row> Titles, List<Entry> Entries, bool HasHeader) Entries(string text, ModelBuilder model)
    {
        var rows = new List<Row>();
        foreach (Line line in Line.Of(text))
        {
            if (line.Number == 1 && line.Text.TrimStart('"').StartsWith("sep=", StringComparison.OrdinalIgnoreCase)) continue;
            if (BoolNetRow.Cells(line.Text) is { Count: > 0 } cells) rows.Add(new Row(line.Number, cells));
        }

        int headerRow = rows.FindIndex(row => BoolNetRow.IsHeader(row.Cells));
        if (headerRow < 0) headerRow = AdoptOtherHeader(rows);
        var columns = new Columns(0, 1, 2, []);
        var entries = new List<Entry>();
        List<Row> titles = rows[..Math.Max(headerRow, 0)];
        foreach (Row row in rows[titles.Count..])
        {
            if (BoolNetRow.IsHeader(row.Cells)) columns = ReadHeader(row, model);
            else entries.Add(ReadEntry(row, columns, model));
        }
        if (headerRow < 0 && entries is [Entry first, ..] && BoolNetRow.ResemblesTargets(first.Target) && BoolNetRow.ResemblesFactors(first.Rule))
            model.Warn(first.Line, $"this line is read as a rule of {Quote(first.Target)}. If it is a header, write 'targets, factors'.");
        return (titles, entries, headerRow >= 0);
    }

    /// <summary>Puts BoolNet's words into a header that has others, such as BoolODE's "Gene, Rule".</summary>
    /// <returns>Its row, or -1 if there is none. Words that the rules use as genes are no header.</returns>
    private static int AdoptOtherHeader(List<Row> rows)
    {
        int found = rows.FindIndex(row => row.Cells.Exists(BoolNetRow.ResemblesTargets) && row.Cells.Exists(BoolNetRow.ResemblesFactors));
        if (found < 0) return -1;
        List<string> cells = rows[found].Cells;
        int target = cells.FindIndex(BoolNetRow.ResemblesTargets), rule = cells.FindIndex(BoolNetRow.ResemblesFactors);
        IEnumerable<string> words = rows.Where(row => !row.Cells.SequenceEqual(cells)).SelectMany(row => row.Cells)
            .SelectMany(cell => cell.Split([' ', '(', ')', '!', '~', '&', '|', ',']));
        if (words.Any(word => word == cells[target] || word == cells[rule])) return -1;
        foreach (Row header in rows.FindAll(row => row.Cells.SequenceEqual(cells)))
        {
            header.Cells[target] = "targets";
            header.Cells[rule] = "factors";
        }
        return found;
    }

    /// <summary>Sorting a spreadsheet moves rules above the header, where they must not pass for a title.</summary>
    private static void CheckTitle(Row title, ModelBuilder model)
    {
        if (title.Cells.Count < 2 || Syntax.NameFault(title[0]) is not null) return;
        if (model.Find(title[0]) >= 0)
            throw model.Error(
                title.Line, $"this looks like a rule of {Quote(title[0])}, but is above the header. Move the header up, or start this line with #.");
        model.Warn(title.Line, $"this line is above the header, so it is read as a title and not as a rule of {Quote(title[0])}.");
    }

    private static Columns ReadHeader(Row header, ModelBuilder model)
    {
        List<string> cells = header.Cells;
        int target = cells.FindIndex(BoolNetRow.IsTargets), rule = cells.FindIndex(BoolNetRow.IsFactors),
            probability = cells.FindIndex(BoolNetRow.IsProbabilities);
        var ignored = new HashSet<int>();
        for (int c = 0; c < cells.Count; c++)
        {
            if (c == target || c == rule || c == probability) continue;
            ignored.Add(c);
            if (cells[c].Length > 0)
                model.Warn(header.Line, $"the column {Quote(cells[c])} is ignored; only targets, factors and probabilities are read.");
        }
        return new(target, rule, probability < 0 ? cells.Count : probability, ignored);
    }

    private static Entry ReadEntry(Row row, Columns columns, ModelBuilder model)
    {
        if (row.Cells is [string only])
            throw model.Error(row.Line, $"expected 'gene, rule', but found only {Quote(only)}. Start a comment or a title with #.");
        string target = Syntax.CheckName(row[columns.Target], model, row.Line);
        for (int c = 0; c < row.Cells.Count; c++)
        {
            if (c != columns.Target && c != columns.Rule && c != columns.Probability && !columns.Ignored.Contains(c) && row[c].Length > 0)
                throw model.Error(row.Line, $"the rule of {Quote(target)} has a column too many, {Quote(row[c])}. "
                    + "Where commas separate the columns, write decimals with a point.");
        }
        string written = row[columns.Probability];
        return new(row.Line, target, row[columns.Rule], written.Length == 0 ? null : ReadProbability(written, target, row.Line, model));
    }

    private static double ReadProbability(string written, string target, int line, ModelBuilder model)
    {
        // No probability reaches a thousand, so a comma can only be a decimal one.
        if (!double.TryParse(written.TrimEnd('%').TrimEnd().Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            || !double.IsFinite(value))
            throw model.Error(line, $"the probability of this rule of {Quote(target)} is {Quote(written)}, which is not a number.");
        if (value < 0) throw model.Error(line, $"the probability of this rule of {Quote(target)} is negative.");
        return written.EndsWith('%') ? value / 100 : value;
    }

    private static void CheckProbabilities(List<Entry> rules, ModelBuilder model)
    {
        Entry first = rules[0];
        double total = 0;
        foreach (Entry rule in rules)
        {
            if (rule.Probability.HasValue != first.Probability.HasValue)
                throw model.Error(rule.Line, $"{Quote(rule.Target)} has a probability on only some of its rules; compare line {first.Line}.");
            total += rule.Probability ?? 0;
        }
        if (first.Probability.HasValue && Math.Abs(total - 1) > Tolerance)
            throw model.Error(
                first.Line, string.Create(CultureInfo.InvariantCulture, $"the probabilities of {Quote(first.Target)} total {total:G8}, not 1."));
        if (!first.Probability.HasValue && rules.Count > 1)
            model.Warn(rules[1].Line, $"{Quote(first.Target)} already has a rule on line {first.Line}. "
                + $"With no probabilities given, its {rules.Count} rules are read as equally likely alternatives. "
                + "If OR was meant, join the lines with |.");
    }

    private sealed record Row(int Line, List<string> Cells)
    {
        public string this[int column] => column < Cells.Count ? Cells[column] : "";
    }

    private sealed record Columns(int Target, int Rule, int Probability, HashSet<int> Ignored);

    private sealed record Entry(int Line, string Target, string Rule, double? Probability);
}
