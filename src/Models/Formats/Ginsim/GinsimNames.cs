using System.Globalization;
using PbnStac.Models.Naming;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Reads the initial states and perturbations that a GINsim archive names. A bad one is only left out.</summary>
/// <param name="network">The model.</param>
/// <param name="graph">Finds its nodes by id.</param>
/// <param name="interactionsOn">The interactions on a node, in which a perturbation's conditions are written.</param>
internal sealed class GinsimNames(BooleanNetwork network, ModelBuilder graph, Func<int, Interactions> interactionsOn)
{
    private const int MostWarnings = 10;

    private readonly List<string> warnings = [];
    private readonly OrderedDictionary<string, (string Kind, Pattern Pattern)> states = new(StringComparer.Ordinal);
    private readonly OrderedDictionary<string, Mutant> mutants = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int> repeatsOf = new(StringComparer.Ordinal);

    public LoadedModel AddTo(LoadedModel model, Document? stateFile, Document? mutantFile)
    {
        if (stateFile is not null) ReadEach(stateFile, root => root.Children, AddState);
        repeatsOf.Clear();
        if (mutantFile is not null)
            ReadEach(mutantFile, root => root.Named("listOfPerturbations").Append(root).SelectMany(list => list.Named("mutant")), AddMutant);
        return model with
        {
            Network = new(network.Genes, namedStates: states.Select(state => new NamedState(state.Key, state.Value.Pattern))),
            Mutants = [.. mutants.Values],
            Warnings = [.. model.Warnings, .. warnings.Take(MostWarnings)],
        };
    }

    private void ReadEach(Document document, Func<XmlPart, IEnumerable<XmlPart>> items, Action<string, XmlPart, ModelBuilder> add)
    {
        var file = new ModelBuilder(document.Name);
        Attempt("All that it names", () =>
        {
            foreach (XmlPart item in items(XmlPart.Parse(document.Text, file)))
                if (ShownNames.Tidy(item["name"]) is { Length: > 0 } name) Attempt(Quote(name), () => add(name, item, file));
        });
    }

    private void Attempt(string what, Action read)
    {
        try
        {
            read();
        }
        catch (InputException fault)
        {
            warnings.Add($"{fault.Message} {what} is left out.");
        }
    }

    /// <summary>Reads <c>A;1 B;0;1</c>. GINsim lists states and inputs apart, and authors give those that go together one name.</summary>
    private void AddState(string name, XmlPart item, ModelBuilder file)
    {
        file.Spend(network.Size, item.Line);
        var ranges = new Dictionary<Component, (int Low, int High)>();
        foreach (string[] setting in XmlPart.Words(item["value"]).Select(word => word.Split(';')).Where(parts => parts.Length > 1))
        {
            Component gene = Node(setting[0], item, file);
            SortedSet<int> levels = [.. setting.Skip(1).Select(level => level is "m" ? gene.MaxLevel : Level(level, gene, item, file))];
            if (levels.Count != levels.Max - levels.Min + 1) throw file.Error(item.Line, $"the levels of {Quote(gene.Id)} are not one range.");
            ranges[gene] = (levels.Min, levels.Max);
        }
        Pattern pattern = network.PatternOf(gene => ranges.GetValueOrDefault(gene, (0, gene.MaxLevel)));
        if (states.TryGetValue(name, out var twin) && twin.Kind != item.Name && twin.Pattern.Intersect(pattern) is { } both)
            states[name] = (item.Name, both);
        else states[Unused(name, states.ContainsKey)] = (item.Name, pattern);
    }

    private void AddMutant(string name, XmlPart item, ModelBuilder file)
    {
        var changes = new List<Mutant.Change>();
        foreach (XmlPart change in item.Children)
        {
            Component target = Node(change.Required("target", file), change, file);
            if (change.Name == "regulatorChange")
            {
                Component regulator = Node(change.Required("regulator", file), change, file);
                changes.Add(new Mutant.FixedRegulator(target.First, regulator.First, Level(change.Required("value", file), regulator, change, file)));
                continue;
            }
            if (change.Name != "change") throw file.Error(change.Line, $"the element {Quote(change.Name)} is no known kind of change.");

            // GINsim writes -1 for a bound that was never set.
            int Bound(string attribute, int unset) => change[attribute] is string level and not "-1" ? Level(level, target, change, file) : unset;
            int low = Bound("min", 0), high = Bound("max", target.MaxLevel);
            if (low > high) throw file.Error(change.Line, "the min is above the max.");
            Formula where = change["condition"] is { Length: > 0 } condition ? Condition(condition, target, change, file) : Formula.True;
            changes.Add(new Mutant.Clamp(target.First, low, high, where));
        }
        name = Unused(name, mutants.ContainsKey);
        mutants[name] = new(name, [.. changes]);
    }

    private Formula Condition(string condition, Component target, XmlPart change, ModelBuilder file)
    {
        try
        {
            return interactionsOn(target.First).Parse(condition, change.Line);
        }
        catch (InputException)
        {
            throw file.Error(change.Line, $"the condition {Quote(condition)} is not an expression of the interactions on {Quote(target.Id)}.");
        }
    }

    /// <summary>A name that repeats gets a number.</summary>
    private string Unused(string name, Func<string, bool> isUsed)
    {
        string unused = name;
        while (isUsed(unused)) unused = $"{name} ({repeatsOf[name] = repeatsOf.GetValueOrDefault(name, 1) + 1})";
        return unused;
    }

    private Component Node(string id, XmlPart at, ModelBuilder file) =>
        graph.Find(id) is >= 0 and int gene ? network.ComponentOf(gene) : throw file.Error(at.Line, $"no node has the id {Quote(id)}.");

    private static int Level(string written, Component gene, XmlPart at, ModelBuilder file) =>
        int.TryParse(written, NumberStyles.None, CultureInfo.InvariantCulture, out int level) && level <= gene.MaxLevel
            ? level
            : throw file.Error(at.Line, $"{Quote(written)} is not a level of {Quote(gene.Id)}.");
}
