using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Reads GINML, the XML in which GINsim saves a regulatory graph.</summary>
internal sealed class GinsimReader(ModelBuilder model)
{
    public const string Format = "GINsim";

    private readonly Dictionary<int, Interactions> interactionsOn = [];

    /// <param name="graph">The model.</param>
    /// <param name="states">Its named initial states, if an archive holds them.</param>
    /// <param name="mutants">Its named perturbations, likewise.</param>
    public static LoadedModel Read(Document graph, Document? states = null, Document? mutants = null)
    {
        var model = new ModelBuilder(graph.Name);
        var reader = new GinsimReader(model);
        reader.ReadGraph(XmlPart.Parse(graph.Text, model));
        LoadedModel loaded = model.Build(Format);
        return new GinsimNames(loaded.Network, model, reader.InteractionsOn).AddTo(loaded, states, mutants);
    }

    private void ReadGraph(XmlPart root)
    {
        if (root.Name != "gxl" || root.Named("graph") is not [XmlPart graph]) throw model.Error(root.Line, "the GINML must hold exactly one graph.");
        if (graph["class"] is string kind && kind != "regulatory")
            throw model.Error(graph.Line, $"this is a GINsim graph of the class {Quote(kind)}, not a model. Save the regulatory graph instead.");
        CheckChildren(graph, "node", "edge", "nodestyle", "edgestyle", "attr");

        List<XmlPart> nodes = InOrder(graph);
        foreach (XmlPart node in nodes)
        {
            int gene = model.DeclareLevels(node.Required("id", model), node.Whole("maxvalue", model) ?? 1, node.Line);
            model.SetLabel(gene, node["name"]);
        }
        foreach (XmlPart edge in graph.Named("edge")) InteractionsOn(Node(edge, "to")).Add(edge, Node(edge, "from"));
        foreach (XmlPart node in nodes.Where(node => node["input"]?.ToLowerInvariant() is not ("true" or "1"))) ReadRule(node);
    }

    private List<XmlPart> InOrder(XmlPart graph)
    {
        var placeOf = new Dictionary<string, int>(StringComparer.Ordinal);
        foreach (string id in XmlPart.Words(graph["nodeorder"])) placeOf.TryAdd(id, placeOf.Count);
        List<XmlPart> nodes = [.. graph.Named("node").OrderBy(node => placeOf.GetValueOrDefault(node.Required("id", model), int.MaxValue))];
        return placeOf.Keys.Except(nodes.Select(node => node["id"])).FirstOrDefault() is string missing
            ? throw model.Error(graph.Line, $"the nodeorder lists {Quote(missing)}, but there is no such node.")
            : nodes;
    }

    /// <summary>A parameter gives the level in one exact context, so it goes before the expressions.</summary>
    private void ReadRule(XmlPart node)
    {
        CheckChildren(node, "parameter", "value", "nodevisualsetting", "attr");
        int gene = Node(node, "id");
        Interactions interactions = InteractionsOn(gene);

        var parameters = new List<(Formula When, int Level)>();
        foreach (XmlPart parameter in node.Named("parameter"))
            parameters.Add((interactions.Exactly(XmlPart.Words(parameter["idActiveInteractions"]), parameter.Line), Level(parameter, "val", gene)));
        if (node["basevalue"] is not null && Level(node, "basevalue", gene) is > 0 and int basal)
            parameters.Add((interactions.Exactly([], node.Line), basal));

        var whereAt = new SortedDictionary<int, Formula>();
        foreach (XmlPart value in node.Named("value"))
        {
            CheckChildren(value, "exp");
            int level = Level(value, "val", gene);
            foreach (XmlPart exp in value.Named("exp").Where(exp => exp["str"] != ""))
                whereAt[level] = whereAt.GetValueOrDefault(level, Formula.False) | interactions.Parse(exp.Required("str", model), exp.Line);
        }

        // Where the expressions of two levels hold at once, GINsim uses neither.
        Formula Only(int level) => whereAt.Where(other => other.Key != level).Aggregate(whereAt[level], (only, other) => only & !other.Value);
        model.SetCases(gene, [.. parameters, .. whereAt.Keys.Reverse().Select(level => (Only(level), level))], otherwise: 0, node.Line);
    }

    private Interactions InteractionsOn(int target) =>
        interactionsOn.TryGetValue(target, out Interactions? known) ? known : interactionsOn[target] = new(model, target);

    private int Node(XmlPart part, string attribute) => part.Required(attribute, model) is var id && model.Find(id) is >= 0 and int gene
        ? gene
        : throw model.Error(part.Line, $"no node has the id {Quote(id)}.");

    private int Level(XmlPart part, string attribute, int gene)
    {
        int level = part.Whole(attribute, model) ?? throw part.Missing(attribute, model);
        return level <= model[gene].MaxLevel
            ? level
            : throw model.Error(part.Line, $"{Quote(model[gene].Name)} is given the level {level}, but its maxvalue is {model[gene].MaxLevel}.");
    }

    /// <summary>Skipping a misspelt element would quietly change a rule.</summary>
    private void CheckChildren(XmlPart parent, params string[] allowed)
    {
        if (parent.Children.Find(child => !allowed.Contains(child.Name)) is { } stray)
            throw model.Error(stray.Line, $"the element {Quote(stray.Name)} does not belong in {Quote(parent.Name)}.");
    }
}
