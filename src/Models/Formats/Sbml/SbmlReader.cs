using System.Globalization;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Reads Boolean models in SBML-qual. A species' id is the gene's name, and its name is only a label.</summary>
internal sealed class SbmlReader(ModelBuilder model)
{
    public const string Format = "SBML-qual";

    private readonly HashSet<int> constants = [];
    private readonly Dictionary<int, int> transitionLineOf = [];

    public static LoadedModel Read(string text, string file) => new SbmlReader(new ModelBuilder(file)).Read(text);

    private LoadedModel Read(string text)
    {
        SbmlElement root = SbmlElement.Parse(text, model);
        if (root.Name != "sbml") throw model.Error(root.Line, $"this is XML, but not SBML: its root element is {Quote(root.Name)}.");
        if (root.Children.FindAll(child => child.Name == "model") is not [SbmlElement body])
            throw model.Error(root.Line, "the SBML must hold exactly one model.");
        List<SbmlElement> species = Listed(body, "listOfQualitativeSpecies", "qualitativeSpecies"),
            transitions = Listed(body, "listOfTransitions", "transition");
        if (species.Count == 0)
            throw model.Error(body.Line, "the SBML has no qual species. Only logical models (SBML-qual) are read, not reaction networks.");
        CheckChildren(body, "listOfQualitativeSpecies", "listOfTransitions");

        RefuseMultiValued(species, transitions);
        foreach (SbmlElement one in species) ReadSpecies(one);
        foreach (SbmlElement transition in transitions) ReadTransition(transition);
        if (species.Exists(one => one["initialLevel"] is not null))
            model.Warn("the initial levels are ignored; species with no rule are inputs that may be on or off.");
        if (body.Children.Exists(child => child.Name is "listOfReactions" or "listOfRules" or "listOfEvents"))
            model.Warn("the reactions, rules and events outside SBML-qual are ignored.");
        return model.Build(Format);
    }

    private void RefuseMultiValued(List<SbmlElement> species, List<SbmlElement> transitions)
    {
        List<(int Line, string Id)> found =
        [
            .. species.Where(one => Level(one, "maxLevel") > 1).Select(one => (one.Line, Required(one, "id"))),
            .. transitions.Where(transition => Terms(transition).Exists(term => Level(term, "resultLevel") > 1))
                .SelectMany(Outputs).Select(output => (output.Line, Required(output, "qualitativeSpecies"))),
        ];
        if (found.Count > 0)
            throw model.Error(found[0].Line, "the model is multi-valued, with levels above 1 for the species "
                + $"{List([.. found.Select(one => one.Id).Distinct()])}. Only Boolean models are supported.");
    }

    private void ReadSpecies(SbmlElement species)
    {
        string id = Required(species, "id");
        if (id.Any(c => char.IsWhiteSpace(c) || char.IsControl(c) || c is ',' or '='))
            throw model.Error(species.Line, $"{Quote(id)} is not a valid id.");
        int gene = model.DeclareOnce(id, species.Line);
        if (species["name"] is { Length: > 0 } label && label != id) model[gene].Label = label;
        if (species["constant"]?.ToLowerInvariant() is "true" or "1") constants.Add(gene);
        if (Level(species, "maxLevel") == 0) model.Warn(species.Line, $"{Quote(id)} has maxLevel 0, but is read as a gene that may be on or off.");
    }

    private void ReadTransition(SbmlElement transition)
    {
        CheckChildren(transition, "listOfInputs", "listOfOutputs", "listOfFunctionTerms");
        List<int> outputs = Outputs(transition).ConvertAll(output => Species(output, "assignmentLevel"));
        if (outputs.Count == 0) throw model.Error(transition.Line, "this transition has no output.");
        Formula? rule = ReadRule(transition, model[outputs[0]].Name);
        foreach (int gene in outputs.Distinct())
        {
            if (!transitionLineOf.TryAdd(gene, transition.Line))
                throw model.Error(
                    transition.Line, $"{Quote(model[gene].Name)} is the output of two transitions; the first is on line {transitionLineOf[gene]}.");
            if (rule is null) continue;
            if (constants.Contains(gene)) throw model.Error(transition.Line, $"{Quote(model[gene].Name)} is declared constant, but has a rule.");
            model.AddRule(gene, model.CodeOf(rule, transition.Line), transition.Line);
        }
    }

    /// <returns>Null for a transition that leaves its outputs free.</returns>
    private Formula? ReadRule(SbmlElement transition, string target)
    {
        List<SbmlElement> inputs = Listed(transition, "listOfInputs", "input"), terms = Terms(transition);
        var inputsById = new Dictionary<string, (int, int?)>(StringComparer.Ordinal);
        foreach (SbmlElement input in inputs)
        {
            (int, int?) meaning = (Species(input, "none"), Level(input, "thresholdLevel"));
            if (input["id"] is string id && !inputsById.TryAdd(id, meaning) && inputsById[id] != meaning)
                throw model.Error(input.Line, $"two inputs have the id {Quote(id)}.");
        }
        if (terms.Count == 0)
            return inputs.Count == 0
                ? null
                : throw model.Error(transition.Line, $"the transition of {Quote(target)} has inputs but no function terms, so its rule is unknown.");
        if (terms.FindAll(term => term.Name == "defaultTerm") is not [SbmlElement fallback])
            throw model.Error(transition.Line, $"the transition of {Quote(target)} must have exactly one defaultTerm.");

        // The first term that holds wins, so the rule is built from the last one up.
        var math = new MathReader(model, target, inputsById);
        return terms.Where(term => term != fallback).Reverse()
            .Aggregate(Result(fallback), (rest, term) => Formula.If(math.Read(term), Result(term), rest));
    }

    private Formula Result(SbmlElement term) => Formula.Constant((Level(term, "resultLevel") ?? throw Missing(term, "resultLevel")) == 1);

    private int Species(SbmlElement reference, string effect)
    {
        string id = Required(reference, "qualitativeSpecies");
        if (reference["transitionEffect"] is string given && !given.Equals(effect, StringComparison.OrdinalIgnoreCase))
            throw model.Error(
                reference.Line, $"the {reference.Name} {Quote(id)} has the transitionEffect {Quote(given)}, but only '{effect}' is supported.");
        return model.Find(id) is >= 0 and int gene ? gene : throw model.Error(reference.Line, $"no species has the id {Quote(id)}.");
    }

    private List<SbmlElement> Outputs(SbmlElement transition) => Listed(transition, "listOfOutputs", "output");

    private List<SbmlElement> Terms(SbmlElement transition) => Listed(transition, "listOfFunctionTerms", "defaultTerm", "functionTerm");

    private List<SbmlElement> Listed(SbmlElement parent, string list, params string[] items)
    {
        var found = new List<SbmlElement>();
        foreach (SbmlElement holder in parent.Children.Where(child => child.Name == list && child.IsQual))
        {
            CheckChildren(holder, items);
            found.AddRange(holder.Children.Where(child => items.Contains(child.Name)));
        }
        return found;
    }

    /// <summary>Skipping a misspelt element would quietly change a rule.</summary>
    private void CheckChildren(SbmlElement parent, params string[] allowed)
    {
        if (parent.Children.Find(child => child.IsQual != allowed.Contains(child.Name)) is { } stray)
            throw model.Error(stray.Line, stray.IsQual
                ? $"the element {Quote(stray.Name)} does not belong in {Quote(parent.Name)}."
                : $"the element {Quote(stray.Name)} is not in the namespace of SBML-qual.");
    }

    private int? Level(SbmlElement element, string attribute) =>
        element[attribute] is not string written ? null
        : int.TryParse(written, NumberStyles.Number & ~NumberStyles.AllowThousands, CultureInfo.InvariantCulture, out int level) && level >= 0 ? level
        : throw model.Error(element.Line, $"the {attribute} is {Quote(written)}, but must be a whole number from 0.");

    private string Required(SbmlElement element, string attribute) =>
        element[attribute] is { Length: > 0 } value ? value : throw Missing(element, attribute);

    private InputException Missing(SbmlElement element, string attribute) => model.Error(element.Line, $"this {element.Name} has no {attribute}.");
}
