using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Reads SBML-qual. A species' id identifies the gene, and its name is the label.</summary>
internal sealed class SbmlReader(ModelBuilder model)
{
    public const string Format = "SBML-qual";

    private readonly HashSet<int> constants = [];
    private readonly Dictionary<int, int> transitionLineOf = [];

    public static LoadedModel Read(string text, string file) => new SbmlReader(new ModelBuilder(file)).Read(text);

    private LoadedModel Read(string text)
    {
        XmlPart root = XmlPart.Parse(text, model);
        if (root.Name != "sbml") throw model.Error(root.Line, ForeignFormats.OfXml(root.Name));
        if (root.Children.FindAll(child => child.Name == "model") is not [XmlPart body])
            throw model.Error(root.Line, "the SBML must hold exactly one model.");
        List<XmlPart> species = Listed(body, "listOfQualitativeSpecies", "qualitativeSpecies"),
            transitions = Listed(body, "listOfTransitions", "transition");
        if (species.Count == 0)
            throw model.Error(body.Line, "the SBML has no qual species. "
                + $"Only logical models (SBML-qual) are read, not reaction networks. {ForeignFormats.Reactions}");
        CheckChildren(body, "listOfQualitativeSpecies", "listOfTransitions");

        Dictionary<string, int> highestResults = HighestResults(transitions);
        foreach (XmlPart one in species) ReadSpecies(one, highestResults);
        foreach (XmlPart transition in transitions) ReadTransition(transition);
        if (species.Exists(one => one["initialLevel"] is not null))
            model.Warn("the initial levels are ignored; species with no rule are inputs that may have any level.");
        if (body.Children.Exists(child => child.Name is "listOfReactions" or "listOfRules" or "listOfEvents"))
            model.Warn("the reactions, rules and events outside SBML-qual are ignored.");
        return model.Build(Format);
    }

    /// <summary>The highest level that each species' terms give it, which stands in for a missing maxLevel.</summary>
    private Dictionary<string, int> HighestResults(List<XmlPart> transitions)
    {
        var highest = new Dictionary<string, int>(StringComparer.Ordinal);
        foreach (XmlPart transition in transitions)
        {
            int level = Terms(transition).Select(term => Level(term, "resultLevel") ?? 1).Append(1).Max();
            foreach (XmlPart output in Outputs(transition)) highest.TryAdd(Required(output, "qualitativeSpecies"), level);
        }
        return highest;
    }

    private void ReadSpecies(XmlPart species, Dictionary<string, int> highestResults)
    {
        string id = Required(species, "id");
        int gene = model.DeclareLevels(id, Level(species, "maxLevel") ?? highestResults.GetValueOrDefault(id, 1), species.Line);
        model.SetLabel(gene, species["name"]);
        if (species["constant"]?.ToLowerInvariant() is "true" or "1") constants.Add(gene);
    }

    private void ReadTransition(XmlPart transition)
    {
        CheckChildren(transition, "listOfInputs", "listOfOutputs", "listOfFunctionTerms");
        List<int> outputs = Outputs(transition).ConvertAll(output => Species(output, "assignmentLevel"));
        if (outputs.Count == 0) throw model.Error(transition.Line, "this transition has no output.");
        List<(Formula When, int Level)>? cases = ReadCases(transition, model[outputs[0]].Name);
        foreach (int gene in outputs.Distinct())
        {
            if (!transitionLineOf.TryAdd(gene, transition.Line))
                throw model.Error(
                    transition.Line, $"{Quote(model[gene].Name)} is the output of two transitions; the first is on line {transitionLineOf[gene]}.");
            if (cases is null) continue;
            if (constants.Contains(gene)) throw model.Error(transition.Line, $"{Quote(model[gene].Name)} is declared constant, but has a rule.");
            if (cases.Max(one => one.Level) is int highest && highest > model[gene].MaxLevel)
                throw model.Error(
                    transition.Line, $"{Quote(model[gene].Name)} is given the level {highest}, but its maxLevel is {model[gene].MaxLevel}.");
            model.SetCases(gene, cases, otherwise: 0, transition.Line);
        }
    }

    /// <returns>The terms in order, with the default last; null for a transition that leaves its outputs free.</returns>
    private List<(Formula When, int Level)>? ReadCases(XmlPart transition, string target)
    {
        List<XmlPart> inputs = Listed(transition, "listOfInputs", "input"), terms = Terms(transition);
        var inputsById = new Dictionary<string, (int, int?)>(StringComparer.Ordinal);
        foreach (XmlPart input in inputs)
        {
            (int, int?) meaning = (Species(input, "none"), Level(input, "thresholdLevel"));
            if (input["id"] is string id && !inputsById.TryAdd(id, meaning) && inputsById[id] != meaning)
                throw model.Error(input.Line, $"two inputs have the id {Quote(id)}.");
        }
        if (terms.Count == 0)
            return inputs.Count == 0
                ? null
                : throw model.Error(transition.Line, $"the transition of {Quote(target)} has inputs but no function terms, so its rule is unknown.");
        if (terms.FindAll(term => term.Name == "defaultTerm") is not [XmlPart fallback])
            throw model.Error(transition.Line, $"the transition of {Quote(target)} must have exactly one defaultTerm.");

        if (inputs.Count == 0 && terms.Count > 1 && terms.TrueForAll(term => term == fallback || MathReader.IsBlank(term)))
        {
            model.Warn(transition.Line, $"the transition of {Quote(target)} has no inputs and an empty rule, so it is read as an input.");
            return null;
        }

        var math = new MathReader(model, target, inputsById);
        return [.. terms.Where(term => term != fallback).Select(term => (math.Read(term), Result(term))), (Formula.True, Result(fallback))];
    }

    private int Result(XmlPart term) => Level(term, "resultLevel") ?? throw term.Missing("resultLevel", model);

    private int Species(XmlPart reference, string effect)
    {
        string id = Required(reference, "qualitativeSpecies");
        if (reference["transitionEffect"] is string given && !given.Equals(effect, StringComparison.OrdinalIgnoreCase))
            throw model.Error(
                reference.Line, $"the {reference.Name} {Quote(id)} has the transitionEffect {Quote(given)}, but only '{effect}' is supported.");
        return model.Find(id) is >= 0 and int gene ? gene : throw model.Error(reference.Line, $"no species has the id {Quote(id)}.");
    }

    private List<XmlPart> Outputs(XmlPart transition) => Listed(transition, "listOfOutputs", "output");

    private List<XmlPart> Terms(XmlPart transition) => Listed(transition, "listOfFunctionTerms", "defaultTerm", "functionTerm");

    private List<XmlPart> Listed(XmlPart parent, string list, params string[] items)
    {
        var found = new List<XmlPart>();
        foreach (XmlPart holder in parent.Children.Where(child => child.Name == list && child.IsQual))
        {
            CheckChildren(holder, items);
            found.AddRange(holder.Children.Where(child => items.Contains(child.Name)));
        }
        return found;
    }

    /// <summary>Skipping a misspelt element would quietly change a rule.</summary>
    private void CheckChildren(XmlPart parent, params string[] allowed)
    {
        if (parent.Children.Find(child => child.IsQual != allowed.Contains(child.Name)) is { } stray)
            throw model.Error(stray.Line, stray.IsQual
                ? $"the element {Quote(stray.Name)} does not belong in {Quote(parent.Name)}."
                : $"the element {Quote(stray.Name)} is not in the namespace of SBML-qual.");
    }

    private int? Level(XmlPart element, string attribute) => element.Whole(attribute, model);

    private string Required(XmlPart element, string attribute) => element.Required(attribute, model);
}
