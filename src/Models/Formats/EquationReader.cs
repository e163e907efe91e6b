using System.Text.RegularExpressions;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Reads rules as Cell Collective and papers give them: <c>A = B AND NOT C</c>, or <c>A(t+1) = B(t) ∧ ¬C(t)</c>.</summary>
internal static partial class EquationReader
{
    public const string Format = "rule text";

    private static readonly RuleSyntax Syntax = new() { NameSymbols = "+-./", DigitMayLead = true, BlanksInNames = true, Tilde = true, Words = true };

    public static LoadedModel Read(string text, string file)
    {
        var model = new ModelBuilder(file);
        var rules = new List<(int Gene, string Rule, int Line)>();
        foreach ((int line, string content) in Line.Of(text))
        {
            string statement = Line.Before("//", Line.Before("#", content)).TrimEnd(';', ',', '\t', ' ');
            if (statement.Length == 0) continue;
            if (Equation().Match(statement) is not { Success: true } equation)
                throw model.Error(
                    line, $"expected a rule such as 'A = B AND NOT C', but found {Quote(statement)}. Start a comment or a title with #.");
            string target = string.Join(' ', equation.Groups["target"].Value.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
            rules.Add((model.Declare(Syntax.CheckName(target, model, line), line), Plain(statement[equation.Length..]), line));
        }

        var parser = new RuleParser(model, Syntax);
        foreach ((int gene, string rule, int line) in rules) model.SetRule(gene, parser.Parse(rule, model[gene].Name, line), line);
        Slips.Warn(model);
        return model.Build(Format);
    }

    private static string Plain(string rule) =>
        rule.Replace("(t)", " ", StringComparison.Ordinal).Replace('∧', '&').Replace('∨', '|').Replace('¬', '!');

    /// <summary>The target, a mark for "next" if any, and the sign.</summary>
    [GeneratedRegex(@"^(?<target>[^=:(<←'′]*)(\( ?t ?\+ ?1 ?\)\s*|['′]\s*)?(:?=|<-|←)")]
    private static partial Regex Equation();
}
