using System.Globalization;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>An expression of MaBoSS, in postfix order.</summary>
internal sealed class MaBossExpression
{
    private const int Barrier = 0, Choice = 1, Prefix = 9;

    private readonly List<Step> steps = [];
    private readonly Stack<(int Binding, Step? Step)> waiting = [];
    private readonly Scanner scanner;
    private readonly ModelBuilder model;
    private int depth;

    /// <summary>Reads up to the first token that cannot continue the expression.</summary>
    public MaBossExpression(Scanner scanner, ModelBuilder model)
    {
        (this.scanner, this.model, Line) = (scanner, model, scanner.Line);
        do ReadOperand();
        while (ReadOperator());
        Release(Choice);
        if (waiting.Count > 0) throw scanner.Unexpected(InChoice ? "':'" : "an operator or ')'");
    }

    private enum Kind { Number, Name, Unary, Binary, Choice }

    public int Line { get; }

    /// <summary>The attributes that it refers to, without their <c>@</c>.</summary>
    public IEnumerable<string> Attributes => steps.Where(step => step is { Kind: Kind.Name, Text: ['@', ..] }).Select(step => step.Text[1..]);

    private bool InChoice => waiting.TryPeek(out (int, Step? Step) top) && top is (Barrier, { Kind: Kind.Choice });

    /// <param name="lookUp">The value of a node, <c>$parameter</c> or <c>@attribute</c> that is named on a line.</param>
    public MaBossValue Evaluate(Func<string, int, MaBossValue> lookUp)
    {
        var stack = new Stack<MaBossValue>();
        foreach (Step step in steps)
        {
            if (step.Kind == Kind.Number) stack.Push(MaBossValue.Of(step.Number));
            else if (step.Kind == Kind.Name) stack.Push(lookUp(step.Text, step.Line));
            else if (step.Kind == Kind.Unary) stack.Push(MaBossValue.Apply(step.Text, stack.Pop()));
            else
            {
                MaBossValue last = stack.Pop(), before = stack.Pop();
                // Work beyond that on two truth values counts against the limit too.
                model.Spend(Math.Max(before.CaseCount * last.CaseCount - 4, 0), step.Line);
                stack.Push(step.Kind == Kind.Binary ? MaBossValue.Apply(step.Text, before, last) : MaBossValue.Choose(stack.Pop(), before, last));
            }
        }
        return stack.Pop();
    }

    private void ReadOperand()
    {
        while (true)
        {
            int line = scanner.Line;
            if (scanner.Take("+")) continue;
            if (scanner.Take("(")) Open(null);
            else if (Symbol(scanner.Token) is "!" or "-") waiting.Push((Prefix, new Step(Kind.Unary, Symbol(scanner.Advance()), line)));
            else if (scanner.AtWord && Symbol(scanner.Token) == scanner.Token)
            {
                string name = scanner.Advance();
                if (!scanner.Take("("))
                {
                    Emit(new Step(Kind.Name, name, line));
                    return;
                }
                if (name is not ("exp" or "log")) throw scanner.Error($"the function {Quote(name)} is not supported; only exp and log are.");
                Open(new Step(Kind.Unary, name, line));
            }
            else
            {
                Emit(ReadLeaf(line));
                return;
            }
        }
    }

    private Step ReadLeaf(int line)
    {
        if (scanner.Take("@")) return new(Kind.Name, "@" + scanner.Word("an attribute's name"), line);
        if (scanner.Token is ['$', _, ..]) return new(Kind.Name, scanner.Advance(), line);
        return double.TryParse(scanner.Token, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? new(Kind.Number, scanner.Advance(), line, number)
            : throw scanner.Unexpected("a node, a number or '('");
    }

    /// <returns>False where the expression ends.</returns>
    private bool ReadOperator()
    {
        while (scanner.Token == ")" && depth > 0)
        {
            Release(Choice);
            if (InChoice) throw scanner.Unexpected("':'");
            if (waiting.Pop().Step is Step call) Emit(call);
            depth--;
            scanner.Advance();
        }
        string op = Symbol(scanner.Token);
        int binding =
            op switch
            {
                "^" => 2,
                "|" => 3,
                "&" => 4,
                "==" or "!=" => 5,
                "<" or ">" or "<=" or ">=" =>
                6,
                "+" or "-" => 7,
                "*" or "/" => 8,
                _ => Barrier
            };
        if (binding != Barrier)
        {
            Release(binding);
            waiting.Push((binding, new Step(Kind.Binary, op, scanner.Line)));
        }
        else if (op == "?")
        {
            // Until its ':' comes, a '?' holds operators back as a parenthesis does.
            Release(Choice + 1);
            Open(new Step(Kind.Choice, op, scanner.Line));
        }
        else
        {
            Release(Choice);
            if (op == "," && waiting.TryPeek(out (int, Step? Step) top) && top is (Barrier, { Kind: Kind.Unary, Text: "log" } log))
            {
                // A base follows.
                waiting.Pop();
                waiting.Push((Barrier, log with { Kind = Kind.Binary }));
                scanner.Advance();
                return true;
            }
            if (op != ":" || !InChoice) return false;
            waiting.Push((Choice, waiting.Pop().Step));
            depth--;
        }
        scanner.Advance();
        return true;
    }

    private void Open(Step? step)
    {
        if (++depth > ModelLimits.Nesting) throw scanner.Error(ModelLimits.TooDeep);
        waiting.Push((Barrier, step));
    }

    private void Release(int loosest)
    {
        while (waiting.TryPeek(out (int Binding, Step?) top) && top.Binding >= loosest) Emit(waiting.Pop().Step!);
    }

    private void Emit(Step step)
    {
        model.Spend(1, step.Line);
        steps.Add(step);
    }

    private static string Symbol(string token) => token.Length > 3 ? token : token.ToUpperInvariant() switch
    {
        "NOT" => "!",
        "AND" or "&&" => "&",
        "OR" or "||" => "|",
        "XOR" => "^",
        _ => token,
    };

    private sealed record Step(Kind Kind, string Text, int Line, double Number = 0);
}
