using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Reads MaBoSS models. A gene's rule says where its rates let it turn on or stay on; their sizes are kept apart.</summary>
internal sealed class MaBossReader(string file, ModelBuilder model, Scanner scanner, MaBossSettings? settings)
{
    public const string Format = "MaBoSS";

    private static readonly RuleSyntax Names = new();

    /// <summary>Each node's attributes; null for one that is a string.</summary>
    private readonly List<Dictionary<string, MaBossExpression?>> nodes = [];
    private readonly List<MaBossRates.OfGene> rates = [];
    private readonly SortedSet<string> unset = new(StringComparer.Ordinal);

    public static LoadedModel Read(string text, string file, MaBossSettings? settings) =>
        new MaBossReader(file, new ModelBuilder(file), new Scanner(text, file), settings).Read();

    private LoadedModel Read()
    {
        while (!scanner.AtEnd) ReadDeclaration();
        for (int g = 0; g < nodes.Count; g++) AddRule(g);

        if (nodes.Exists(node => node.ContainsKey("rate_up") || node.ContainsKey("rate_down"))) model.Warn(MaBossExtras.RatesDropped);
        if (settings is not null) model.Warn(MaBossExtras.SettingsIgnored(settings, usesInitialStates: false));
        if (unset.Count > 0) model.Warn($"no .cfg file sets {List(unset)}, so each is taken to be above 0. Give one with --config.");
        return model.Build(Format) with { MaBoss = new MaBossExtras(file, new MaBossRates(file, rates), settings) };
    }

    private void ReadDeclaration()
    {
        int line = scanner.Line;
        string word = scanner.Word("'node'");
        if (word.ToLowerInvariant() is "division" or "death" && scanner.Token == "{")
            throw model.Error(line, $"the population block '{word}' is not supported.");
        if (scanner.Take(":") || scanner.Take(","))
        {
            if (word != "targets" || !scanner.Take("factors")) Declare(word, line)["logic"] = new MaBossExpression(scanner, model);
            scanner.Take(";");
            return;
        }
        if (!word.Equals("node", StringComparison.OrdinalIgnoreCase)) throw model.Error(line, $"expected 'node', but found {Quote(word)}.");

        string name = scanner.Word("the node's name");
        Dictionary<string, MaBossExpression?> attributes = Declare(name, line);
        for (scanner.Expect("{"); !scanner.Take("}"); scanner.Expect(";"))
        {
            if (attributes.ContainsKey(scanner.Token))
                model.Warn(scanner.Line, $"{Quote(name)} sets {Quote(scanner.Token)} twice; as in MaBoSS, the last value counts.");
            string attribute = scanner.Word("an attribute or '}'");
            scanner.Expect("=");
            bool isText = scanner.Token is ['"', ..] && !IsDynamics(attribute);
            attributes[attribute] = isText ? null : new MaBossExpression(scanner, model);
            if (isText) scanner.Advance();
        }
    }

    private static bool IsDynamics(string attribute) => attribute is "logic" or "rate_up" or "rate_down";

    private Dictionary<string, MaBossExpression?> Declare(string name, int line)
    {
        model.DeclareOnce(Names.CheckName(name, model, line), line);
        nodes.Add(new(StringComparer.Ordinal));
        return nodes[^1];
    }

    private void AddRule(int gene)
    {
        Dictionary<string, MaBossValue> values = EvaluateAttributes(gene);
        Formula? logic = Where("logic");
        Formula up = Where("rate_up") ?? logic ?? Formula.False, down = Where("rate_down") ?? (logic is null ? Formula.False : !logic);
        int line = model[gene].Line;
        if (Math.Max(up.Size, down.Size) > ModelLimits.Terms) throw model.Error(line, ModelLimits.TooManyTerms);

        Formula rule = up.Size == (!down).Size && up.ToCode().SequenceEqual((!down).ToCode())
            ? up
            : Formula.If(Formula.Gene(gene), Given(!down, true), Given(up, false));
        if (rule.Op != gene) model.AddRule(gene, model.CodeOf(rule, line), line);

        // A rate that is not given is 1 wherever the gene can change.
        MaBossValue RateOf(string attribute, Formula where) => values.GetValueOrDefault(attribute) ?? MaBossValue.Of(where);
        rates.Add(new(RateOf("rate_up", up), RateOf("rate_down", down), line));

        Formula? Where(string attribute)
        {
            if (!values.TryGetValue(attribute, out MaBossValue? value)) return null;
            if (attribute == "logic") value = value.AsTruth();
            return value.Fault is null
                ? value.Positive
                : throw model.Error(nodes[gene][attribute]!.Line, $"in the {attribute} of {Quote(model[gene].Name)}, {value.Fault}");
        }

        // Each rate applies at one value of the gene. Putting it in shows up the genes that are really inputs.
        Formula Given(Formula rate, bool on) =>
            Formula.Of(new Expression([.. model.CodeOf(rate, line)]), g => g == gene ? Formula.Constant(on) : Formula.Gene(g));
    }

    /// <summary>Evaluates each attribute after those that it refers to.</summary>
    private Dictionary<string, MaBossValue> EvaluateAttributes(int gene)
    {
        Dictionary<string, MaBossExpression?> attributes = nodes[gene];
        string node = Quote(model[gene].Name);
        var values = new Dictionary<string, MaBossValue>(StringComparer.Ordinal);
        HashSet<string> started = [], referred = [];
        var pending = new Stack<(string Name, bool Ready)>(attributes.Keys.Reverse().Select(name => (name, false)));
        while (pending.TryPop(out (string Name, bool Ready) next))
        {
            if (values.ContainsKey(next.Name) || attributes[next.Name] is not MaBossExpression expression) continue;
            if (next.Ready)
            {
                values[next.Name] = expression.Evaluate((name, line) => name[0] == '@' ? values[name[1..]] : LookUp(name, line, node));
                continue;
            }
            if (!started.Add(next.Name))
                throw model.Error(expression.Line, $"in the node {node}, the references to {Quote("@" + next.Name)} are circular.");
            pending.Push((next.Name, true));
            foreach (string used in expression.Attributes)
            {
                if (attributes.GetValueOrDefault(used) is null)
                    throw model.Error(expression.Line, $"the node {node} has no attribute {Quote("@" + used)} with a number for its value.");
                referred.Add(used);
                pending.Push((used, false));
            }
        }
        foreach (string unused in values.Keys.Where(name => !IsDynamics(name) && !referred.Contains(name)))
            model.Warn(attributes[unused]!.Line,
                $"the attribute {Quote(unused)} of {node} is ignored, because no logic, rate_up or rate_down uses it.");
        return values;
    }

    private MaBossValue LookUp(string name, int line, string node)
    {
        if (model.Find(name) is >= 0 and int gene) return MaBossValue.Of(Formula.Gene(gene));
        if (name[0] != '$')
            return MaBossSettings.Literal(name) ?? throw model.Error(line, $"the node {node} uses {Quote(name)}, which is not defined as a node.");
        if (settings?.Parameters.GetValueOrDefault(name) is MaBossValue value) return value;
        unset.Add(name);
        return MaBossValue.Unknown(name);
    }
}
