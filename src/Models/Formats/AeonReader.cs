using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Reads AEON files in which every rule is given: regulations such as <c>A -> B</c> and rules such as <c>$B: A</c>.</summary>
internal static class AeonReader
{
    public const string Format = "AEON";

    private const string Family = "the file describes a family of networks, not one.";

    private static readonly RuleSyntax Syntax = new()
    {
        DigitMayLead = true,
        NumberMayName = true,
        Connectives = true,
        ConstantsInAnyCase = false,
        Undeclared = $"is not a gene but a parameter, so {Family}",
    };

    public static LoadedModel Read(string text, string file)
    {
        var model = new ModelBuilder(file);
        var mentioned = new ModelBuilder(file);
        var regulated = new HashSet<string>(StringComparer.Ordinal);
        var rules = new List<(string Target, string Rule, int Line)>();
        foreach ((int line, string content) in Line.Of(text))
        {
            if (content[0] == '#') continue;
            if (content[0] == '$' && content.IndexOf(':') is > 0 and int colon)
                rules.Add((Mention(content[1..colon], line), content[(colon + 1)..], line));
            else if (content.IndexOf('-') is > 0 and int dash && content.AsSpan(dash) is ['-', '>' or '|' or '?', .. var rest])
            {
                Mention(content[..dash], line);
                regulated.Add(Mention((rest is ['?', ..] ? rest[1..] : rest).ToString(), line));
            }
            else throw model.Error(line, $"expected a regulation such as 'A -> B' or a rule such as '$B: A', but found {Quote(content)}.");
        }

        foreach (ModelBuilder.Draft gene in Enumerable.Range(0, mentioned.Count).Select(g => mentioned[g])
            .OrderBy(gene => gene.Name, StringComparer.Ordinal))
            model.Declare(gene.Name, gene.Line);
        var parser = new RuleParser(model, Syntax);
        foreach ((string target, string rule, int line) in rules) model.SetRule(model.Find(target), parser.Parse(rule, target, line), line);

        regulated.ExceptWith(rules.Select(rule => rule.Target));
        if (regulated.Order(StringComparer.Ordinal).ToList() is [string first, ..] open)
            throw model.Error(model[model.Find(first)].Line,
                $"{List(open)} {(open.Count == 1 ? "has" : "have")} regulators but no rule, so "
                    + (rules.Count == 0 ? ForeignFormats.Wiring : Family));
        Slips.Warn(model);
        return model.Build(Format);

        string Mention(string name, int line) => mentioned[mentioned.Declare(Syntax.CheckName(name.Trim(), model, line), line)].Name;
    }
}
