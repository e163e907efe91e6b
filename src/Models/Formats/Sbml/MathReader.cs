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
    public Formula Read(SbmlElement term)
    {
        if (term.Children.FindAll(child => child.Name == "math") is not [{ Children: [_, ..] } math])
            throw Error(term, "a function term has missing or empty math.");
        // Operands come after their operator in this list, so going through it backwards needs no recursion.
        var order = new List<(SbmlElement Element, bool Compared)> { (math, false) };
        for (int i = 0; i < order.Count; i++)
        {
            (SbmlElement element, bool compared) = order[i];
            if (element.Name == "apply")
                order.AddRange(element.Children.Skip(1).Select(operand => (operand, IsComparison(element.Children[0].Name))));
            else if (element.Name is "math" or "semantics") order.AddRange(element.Children.Select(child => (child, compared)));
        }
        var values = new Dictionary<SbmlElement, Level>(order.Count);
        for (int i = order.Count - 1; i >= 0; i--) values[order[i].Element] = Evaluate(order[i].Element, order[i].Compared, values);
        return Truth(values[math], math);
    }

    private static bool IsComparison(string op) => op is "eq" or "neq" or "geq" or "gt" or "leq" or "lt";

    private Level Evaluate(SbmlElement element, bool compared, Dictionary<SbmlElement, Level> values) => element.Name switch
    {
        "math" or "semantics" => element.Children is [SbmlElement only]
            ? values[only]
            : throw Error(element, $"<{element.Name}> must hold one expression."),
        "true" or "false" => new(Formula.Constant(element.Name == "true")),
        "cn" => Number(element),
        "ci" => Identifier(element, compared),
        "apply" when element.Children is [SbmlElement op, .. var operands] => new(Apply(op, operands.ConvertAll(operand => values[operand]))),
        "apply" => throw Error(element, "the math has an empty <apply/>."),
        _ => throw Unknown(element),
    };

    private Level Number(SbmlElement cn) => cn.Children.Count == 0
        && double.TryParse(cn.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsInteger(number)
        ? new(Formula.False, number)
        : throw Error(cn, $"{Quote(cn.Text)} is not a whole number.");

    private Level Identifier(SbmlElement ci, bool compared)
    {
        if (model.Find(ci.Text) is >= 0 and int gene) return new(Formula.Gene(gene));
        if (!inputs.TryGetValue(ci.Text, out (int Gene, int? Threshold) input))
            throw Error(ci, $"{Quote(ci.Text)} is the id of neither a species nor an input of the transition.");
        if (compared)
            return new(Formula.False, input.Threshold ?? throw Error(ci, $"the input {Quote(ci.Text)} is compared, but has no thresholdLevel."));
        // On its own, an input says whether its species has reached the threshold.
        return new(Compare("geq", new(Formula.Gene(input.Gene)), new(Formula.False, input.Threshold ?? 1)));
    }

    private Formula Apply(SbmlElement op, List<Level> operands) => op.Name switch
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

    private static Formula Compare(string op, Level a, Level b)
    {
        if (op is "eq" or "neq" && a.Base == b.Base) return op == "eq" ? !(a.Raised ^ b.Raised) : a.Raised ^ b.Raised;
        return Formula.If(a.Raised, Against(a.Base + 1), Against(a.Base));

        Formula Against(double left) => Formula.If(b.Raised, Holds(left, b.Base + 1), Holds(left, b.Base));

        Formula Holds(double left, double right) => Formula.Constant(op switch
        {
            "eq" => left == right,
            "neq" => left != right,
            "geq" => left >= right,
            "gt" => left > right,
            "leq" => left <= right,
            _ => left < right,
        });
    }

    private Formula Truth(Level level, SbmlElement at) =>
        level.Base == 0 ? level.Raised
            : level.Base == 1 ? Formula.True : throw Error(at, "a number other than 0 or 1 stands where a condition should.");

    private InputException Unknown(SbmlElement element) =>
        Error(element, element.Name == "csymbol"
            ? $"the csymbol {Quote(element.Text)} is an unknown function."
            : $"the operator {Quote(element.Name)} is not supported.");

    private InputException Error(SbmlElement at, string cause) => model.Error(at.Line, $"in the rule of {Quote(target)}, {cause}");

    /// <summary>A whole number: the base, plus 1 where the formula holds.</summary>
    private sealed record Level(Formula Raised, double Base = 0);
}
