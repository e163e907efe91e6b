using System.Globalization;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Reads the MathML of one transition.</summary>
/// <param name="model">Holds the species.</param>
/// <param name="target">The transition's output, for messages.</param>
/// <param name="inputs">The transition's inputs, by their own ids.</param>
internal sealed class MathReader(ModelBuilder model, string target, Dictionary<string, (int Gene, int? Threshold)> inputs)
{
    /// <summary>The condition of a function term.</summary>
    public Formula Read(XmlPart term)
    {
        if (term.Children.FindAll(child => child.Name == "math") is not [{ Children: [_, ..] } math])
            throw Error(term, "a function term has missing or empty math.");
        // Operands come after their operator in this list, so going through it backwards needs no recursion.
        var order = new List<(XmlPart Element, bool Compared)> { (math, false) };
        for (int i = 0; i < order.Count; i++)
        {
            (XmlPart element, bool compared) = order[i];
            if (IsWrapper(element)) order.AddRange(element.Children.Select(child => (child, compared)));
            else if (element.Name == "apply")
                order.AddRange(element.Children.Skip(1).Select(operand => (operand, IsComparison(element.Children[0].Name))));
        }
        var values = new Dictionary<XmlPart, Level>(order.Count);
        for (int i = order.Count - 1; i >= 0; i--) values[order[i].Element] = Evaluate(order[i].Element, order[i].Compared, values);
        return Truth(values[math], math);
    }

    /// <summary>Whether a term's math is an empty <c>apply</c>, as some programs write it for a gene with no regulators.</summary>
    public static bool IsBlank(XmlPart term) => term.Children is [{ Name: "math", Children: [{ Name: "apply", Children: [], Text: "" }] }];

    /// <summary>Some programs put an <c>apply</c> with no operator around an expression.</summary>
    private static bool IsWrapper(XmlPart element) => element.Name is "math" or "semantics"
        || element is { Name: "apply", Children: [{ Name: "apply" or "ci" or "cn" or "true" or "false" }] };

    private static bool IsComparison(string op) => op is "eq" or "neq" or "geq" or "gt" or "leq" or "lt";

    private Level Evaluate(XmlPart element, bool compared, Dictionary<XmlPart, Level> values) => element.Name switch
    {
        _ when IsWrapper(element) => element.Children is [XmlPart only]
            ? values[only]
            : throw Error(element, $"<{element.Name}> must hold one expression."),
        "true" or "false" => new(Formula.Constant(element.Name == "true")),
        "cn" => Number(element),
        "ci" => Identifier(element, compared),
        "apply" when element.Children is [XmlPart op, .. var operands] => new(Apply(op, operands.ConvertAll(operand => values[operand]))),
        "apply" => throw Error(element, "the math has an empty <apply/>."),
        _ => throw Unknown(element),
    };

    private Level Number(XmlPart cn) => cn.Children.Count == 0
        && double.TryParse(cn.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsInteger(number)
        ? new([], number)
        : throw Error(cn, $"{Quote(cn.Text)} is not a whole number.");

    private Level Identifier(XmlPart ci, bool compared)
    {
        if (model.Find(ci.Text) is >= 0 and int gene) return LevelOf(gene);
        if (!inputs.TryGetValue(ci.Text, out (int Gene, int? Threshold) input))
            throw Error(ci, $"{Quote(ci.Text)} is the id of neither a species nor an input of the transition.");
        if (compared)
            return new([], input.Threshold ?? throw Error(ci, $"the input {Quote(ci.Text)} is compared, but has no thresholdLevel."));
        // On its own, an input says whether its species has reached the threshold.
        return new(LevelOf(input.Gene).AtLeast(input.Threshold ?? 1));
    }

    private Level LevelOf(int gene) => new([.. Enumerable.Range(1, model[gene].MaxLevel).Select(level => model.AtLeast(gene, level))], 0);

    private Formula Apply(XmlPart op, List<Level> operands) => op.Name switch
    {
        "and" => operands.Aggregate(Formula.True, (all, next) => all & Truth(next, op)),
        "or" => operands.Aggregate(Formula.False, (any, next) => any | Truth(next, op)),
        "xor" => operands.Aggregate(Formula.False, (odd, next) => odd ^ Truth(next, op)),
        "not" when operands.Count == 1 => !Truth(operands[0], op),
        "implies" when operands.Count == 2 => !Truth(operands[0], op) | Truth(operands[1], op),
        _ when IsComparison(op.Name) && (operands.Count == 2 || (operands.Count > 2 && op.Name != "neq")) =>
            operands.Zip(operands.Skip(1), (a, b) => Compare(op.Name, a, b)).Aggregate((all, next) => all & next),
        _ when IsComparison(op.Name) || op.Name is "not" or "implies" => throw Error(op, $"<{op.Name}/> cannot take {operands.Count} operands."),
        _ => throw Unknown(op),
    };

    private static Formula Compare(string op, Level a, Level b) => op switch
    {
        "geq" => IsAtLeast(a, b),
        "leq" => IsAtLeast(b, a),
        "gt" => !IsAtLeast(b, a),
        "lt" => !IsAtLeast(a, b),
        "neq" => !Compare("eq", a, b),
        _ when a.Steps is [Formula left] && b.Steps is [Formula right] => !(left ^ right),
        _ => IsAtLeast(a, b) & IsAtLeast(b, a),
    };

    /// <summary>Whatever value b has reached, a has reached too.</summary>
    private static Formula IsAtLeast(Level a, Level b) =>
        Enumerable.Range(0, b.Steps.Length + 1).Select(step => b.Base + step)
            .Aggregate(Formula.True, (all, value) => all & (!b.AtLeast(value) | a.AtLeast(value)));

    private Formula Truth(Level level, XmlPart at) =>
        level.Base is 0 or 1 ? level.AtLeast(1) : throw Error(at, "a number other than 0 or 1 stands where a condition should.");

    private InputException Unknown(XmlPart element) =>
        Error(element, element.Name == "csymbol"
            ? $"the csymbol {Quote(element.Text)} is an unknown function."
            : $"the operator {Quote(element.Name)} is not supported.");

    private InputException Error(XmlPart at, string cause) => model.Error(at.Line, $"in the rule of {Quote(target)}, {cause}");

    /// <summary>A whole number: a constant base with no steps, or else the number of steps that hold, each of which implies those before.</summary>
    private sealed record Level(Formula[] Steps, double Base)
    {
        public Level(Formula truth) : this([truth], 0) { }

        public Formula AtLeast(double value) =>
            value <= Base ? Formula.True : value > Base + Steps.Length ? Formula.False : Steps[(int)(value - Base) - 1];
    }
}
