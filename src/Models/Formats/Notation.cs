namespace PbnStac.Models.Formats;

/// <summary>How a format writes the parts of a rule.</summary>
/// <param name="Gene">The test that a gene is on, or off.</param>
/// <param name="Operator">What comes before, between and after the operands of an operator, given the operator around it.</param>
/// <param name="Frame">The levels of nesting that the file adds to a rule's own.</param>
internal sealed record Notation(Func<Gene, bool, string> Gene, Func<int, int, (string Open, string Between, string Close)> Operator, int Frame)
{
    /// <summary>Stands for the operator around a whole rule.</summary>
    public const int Top = int.MinValue;

    /// <summary><c>&amp;</c> and <c>|</c>, with parentheses wherever they meet, so that no reader's precedence matters.</summary>
    public static Notation Infix(string not, int frame) => new(
        (gene, on) => on ? gene.Name : not + gene.Name,
        (op, parent) =>
        {
            string between = op == Expression.And ? " & " : " | ";
            return op == Expression.Not ? (not, "", "") : parent == op || parent == Top ? ("", between, "") : ("(", between, ")");
        },
        frame);
}
