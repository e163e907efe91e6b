using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Reads the high-level layout of ASSA-PBN, with named genes and rules as expressions.</summary>
internal static class AssaReader
{
    public const string Format = "ASSA-PBN";

    private static readonly RuleSyntax Syntax = new() { NameSymbols = "+-./", Undeclared = "is not listed under nodeNames." };
    private static readonly string[] Types = ["synchronous", "rog", "rmg", "rmgrm", "rmgro", "rmgrorm", "aro"];

    public static LoadedModel Read(string text, string file)
    {
        var model = new ModelBuilder(file);
        var lines = new AssaLines(text, model);
        int count = ReadSettings(lines, model);
        while (!lines.TakeIf("endNodeNames")) model.DeclareOnce(Syntax.CheckName(lines.Take("'endNodeNames'"), model, lines.Number), lines.Number);
        if (model.Count != count) throw lines.Error($"n is {count}, but nodeNames lists {model.Count}.");

        var parser = new RuleParser(model, Syntax);
        while (lines.Peek is not ("" or "npNode")) ReadNode(lines, model, parser);
        for (int g = 0; g < count; g++)
            if (model[g].Rules.Count == 0) throw model.Error(model[g].Line, $"{Quote(model[g].Name)} has no rule.");

        if (lines.TakeIf("npNode"))
        {
            var unperturbed = new HashSet<int>();
            while (!lines.TakeIf("endNpNode"))
                if (Find(lines.Take("'endNpNode'"), lines, model) is int gene && !unperturbed.Add(gene))
                    throw lines.Error($"{Quote(model[gene].Name)} is listed twice under npNode.");
        }
        lines.ExpectEnd();
        return model.Build(Format);
    }

    /// <returns>The number of genes.</returns>
    private static int ReadSettings(AssaLines lines, ModelBuilder model)
    {
        var seen = new HashSet<string>(StringComparer.Ordinal);
        int? count = null;
        while (!lines.TakeIf("nodeNames"))
        {
            string line = lines.Take("'nodeNames'");
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is not ["type" or "n" or "perturbation", string value] setting)
                throw lines.Error($"expected 'type=', 'n=', 'perturbation=' or 'nodeNames', but found {Quote(line)}.");
            if (!seen.Add(setting[0])) throw lines.Error($"'{setting[0]}' is set twice.");
            if (setting[0] == "n") count = lines.GeneCount(value);
            else if (setting[0] == "perturbation") lines.Perturbation(value);
            else if (Types.Contains(value, StringComparer.OrdinalIgnoreCase))
                model.Warn($"the update scheme '{value}' is ignored; one gene, chosen at random, updates in each step.");
            else throw lines.Error($"the type {Quote(value)} is unknown; the types are {string.Join(", ", Types)}.");
        }
        return count ?? throw lines.Error("the number of genes, 'n=', is missing above nodeNames.");
    }

    private static void ReadNode(AssaLines lines, ModelBuilder model, RuleParser parser)
    {
        string head = lines.Take("'node'");
        if (head.Split((char[]?)null, 3, StringSplitOptions.RemoveEmptyEntries) is not ["node", string name])
            throw lines.Error($"expected 'node' and a name, but found {Quote(head)}.");
        int gene = Find(name, lines, model);
        if (model[gene].Rules.Count > 0)
            throw lines.Error($"{Quote(name)} has two node blocks; the rules of the first start on line {model[gene].RuleLine}.");
        while (!lines.TakeIf("endNode"))
        {
            string line = lines.Take("'endNode'");
            if (line.Split(':', 2, StringSplitOptions.TrimEntries) is not [string probability, string rule])
                throw lines.Error($"expected 'probability : rule' or 'endNode' for {Quote(name)}, but found {Quote(line)}.");
            model.AddRule(gene, parser.Parse(rule, name, lines.Number), lines.Number, lines.Probability(probability, name));
        }
        if (model[gene].Rules.Count == 0) throw lines.Error($"{Quote(name)} has no rule.");
        lines.WarnIfRescaled(gene);
    }

    private static int Find(string name, AssaLines lines, ModelBuilder model) =>
        model.Find(name) is >= 0 and int gene ? gene : throw lines.Error($"{Quote(name)} {Syntax.Undeclared}");
}
