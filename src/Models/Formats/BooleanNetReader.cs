using System.Globalization;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Reads BooleanNet text: rules such as <c>1: A* = B and not C</c> and initial values such as <c>A = B = True</c>.</summary>
internal static class BooleanNetReader
{
    public const string Format = "BooleanNet";

    private static readonly RuleSyntax Syntax =
        new() { NameSymbols = "+-.", DigitMayLead = true, Tilde = true, Words = true, RandomWord = "Random" };

    /// <summary>Whether lines with <c>=</c> are BooleanNet's: some rule has its *, or there are only initial values.</summary>
    public static bool Recognises(string text)
    {
        List<string> statements = [.. Line.Of(text).Select(line => Line.Before("#", line.Text)).Where(statement => statement.Length > 0)];
        return statements.Exists(statement => statement.Split('=')[0].Contains('*'))
            || statements.TrueForAll(statement => IsInitialValue(statement.Split('=')[^1].Trim()));
    }

    public static LoadedModel Read(string text, string file)
    {
        var model = new ModelBuilder(file);
        var ranks = new HashSet<string>(StringComparer.Ordinal);
        var statements = new List<(int Line, string? Target, string Text)>();
        foreach ((int line, string content) in Line.Of(text))
        {
            (string rank, string statement) = SplitRank(Line.Before("#", content));
            if (statement.Length == 0 && rank.Length == 0) continue;
            int star = statement.IndexOf('*');
            if (star < 0)
            {
                statements.Add((line, null, statement));
                continue;
            }
            string target = Syntax.CheckName(statement[..star].Trim(), model, line);
            if (statement.AsSpan(star + 1).TrimStart() is not ['=', .. var rule])
                throw model.Error(line, $"in the rule of {Quote(target)}, expected '=' after '*'.");
            // Genes with rules come first, as in BoolNet text.
            model.Declare(target, line);
            ranks.Add(rank.Length == 0 ? "1" : rank.TrimStart('0'));
            statements.Add((line, target, rule.ToString()));
        }

        var parser = new RuleParser(model, Syntax);
        foreach ((int line, string? target, string rest) in statements)
        {
            if (target is null) DeclareInitialized(rest, line, model);
            else model.SetRule(model.Find(target), parser.Parse(rest, target, line), line);
        }
        Slips.Warn(model);
        if (ranks.Count > 1) model.Warn("the ranks of the rules are ignored; every gene is equally likely to update next.");
        if (statements.Exists(statement => statement.Target is null))
            model.Warn("the initial values are ignored; genes with no rule are inputs that may be on or off.");
        return model.Build(Format);
    }

    private static (string Rank, string Statement) SplitRank(string line) =>
        line.IndexOf(':') is > 0 and int colon && line[..colon].TrimEnd() is var rank && rank.All(char.IsAsciiDigit)
            ? (rank, line[(colon + 1)..].Trim())
            : ("", line);

    private static void DeclareInitialized(string statement, int line, ModelBuilder model)
    {
        string[] parts = statement.Split('=', StringSplitOptions.TrimEntries);
        if (parts.Length < 2 || !IsInitialValue(parts[^1]))
            throw model.Error(
                line, $"{Quote(statement)} is neither a rule, which needs a * as in 'A* = B and not C', nor an initial value as in 'A = True'.");
        foreach (string name in parts[..^1]) model.Declare(Syntax.CheckName(name, model, line), line);
    }

    private static bool IsInitialValue(string value) =>
        Syntax.Constant(value) is not null || value.Equals(Syntax.RandomWord, StringComparison.OrdinalIgnoreCase)
        || (value is ['(', .. var inside, ')'] && inside.Split(',') is { Length: 3 } triple
            && triple.All(number => double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out _)));
}
