using System.Globalization;
using PbnStac.Models.Text;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Turns a rule's text into postfix code by the shunting-yard method, so nesting costs no stack.</summary>
/// <param name="model">Holds the genes, and gets those that are first mentioned here.</param>
/// <param name="syntax">How the format spells rules.</param>
/// <param name="atom">What a word means, in a format where it is not simply a gene.</param>
internal sealed class RuleParser(ModelBuilder model, RuleSyntax syntax, Func<string, Formula>? atom = null)
{
    // Operators that wait for their right operand, loosest first; a parenthesis holds back all that came before it.
    private const int Open = 0, Iff = 1, Implies = 2, Or = 3, And = 4, Xor = 5, Not = 6;

    private readonly List<int> waiting = [];
    private readonly List<Call?> groups = [];
    private List<int> code = [];
    private string text = "", gene = "";
    private int position, firstLine;

    private char Next => position < text.Length ? text[position] : '\0';

    /// <param name="rule">The text, which may span lines.</param>
    /// <param name="target">The gene whose rule it is.</param>
    /// <param name="line">Where the text starts.</param>
    public List<int> Parse(string rule, string target, int line)
    {
        (text, gene, firstLine, position, code) = (rule, target, line, 0, []);
        do ReadOperand();
        while (ReadOperator());
        if (groups.Count > 0) throw Error("a '(' is never closed.");
        Release(Iff);
        return code;
    }

    private void ReadOperand()
    {
        while (true)
        {
            SkipBlanks();
            if (Take("(")) OpenGroup(null);
            else if (Take("!") || (syntax.Tilde && Take("~"))) waiting.Add(Not);
            else if (ReadWord() is not { Length: > 0 } word) throw Unexpected("a gene, a constant or '('");
            else if (IsKeyword(word, "not") && model.Find(word) < 0) waiting.Add(Not);
            else if (Next == '(' && !IsKeyword(word, "and") && !IsKeyword(word, "or")) OpenCall(word);
            else
            {
                if (Next == '[') throw Unexpected("an operator");
                if (atom is not null) Emit([.. atom(word).ToCode()]);
                else if (!TakeBound(word)) Emit(Leaf(syntax.BlanksInNames ? LongestName(word) : word));
                return;
            }
        }
    }

    /// <summary>Takes the words up to the next operator, if together they are a known gene's name.</summary>
    private string LongestName(string first)
    {
        int afterFirst = position, afterName = position;
        List<string> words = [first];
        while (ReadWord() is { Length: > 0 } word && !IsKeyword(word, "and") && !IsKeyword(word, "or"))
        {
            words.Add(word);
            afterName = position;
        }
        string name = string.Join(' ', words);
        bool isKnown = model.Find(name) >= 0;
        position = isKnown ? afterName : afterFirst;
        return isKnown ? name : first;
    }

    private int Leaf(string word)
    {
        if (model.Find(word) is >= 0 and int known) return known;
        if (syntax.Constant(word) is bool value) return value ? Expression.True : Expression.False;
        if (IsKeyword(word, "and") || IsKeyword(word, "or")) throw Error($"expected a gene, a constant or '(', but found {Quote(word)}.");
        if (word.Equals(syntax.RandomWord, StringComparison.OrdinalIgnoreCase))
            throw Error($"{Quote(word)} is a random value, which a rule cannot hold.");
        if (syntax.Undeclared is not null) throw Error($"{Quote(word)} {syntax.Undeclared}");
        return syntax.NameFault(word) is string fault ? throw Error(fault) : model.Declare(word, firstLine);
    }

    /// <returns>False at the end of the text.</returns>
    private bool ReadOperator()
    {
        for (SkipBlanks(); Next == ')'; SkipBlanks())
        {
            if (groups.Count == 0) throw Error("a ')' has no '(' before it.");
            position++;
            CloseGroup();
        }
        if (position == text.Length) return false;
        if (groups is [.., Call call] && Take(","))
        {
            Release(Iff);
            call.Starts.Add(code.Count);
            return true;
        }

        int start = position, op;
        if ((syntax.Words && Take("&&")) || Take("&")) op = And;
        else if ((syntax.Words && Take("||")) || Take("|")) op = Or;
        else if (syntax.Connectives && Take("^")) op = Xor;
        else if (syntax.Connectives && Take("=>")) op = Implies;
        else if (syntax.Connectives && Take("<=>")) op = Iff;
        else if (ReadWord() is var word && IsKeyword(word, "and")) op = And;
        else if (IsKeyword(word, "or")) op = Or;
        else
        {
            position = start;
            throw Unexpected("an operator");
        }
        // a => b groups to the right and is written as !a | b.
        Release(op == Implies ? op + 1 : op);
        if (op == Implies) Emit(Expression.Not);
        waiting.Add(op);
        return true;
    }

    private void Release(int loosest)
    {
        while (waiting is [.., int op] && op >= loosest)
        {
            waiting.RemoveAt(waiting.Count - 1);
            Emit(op switch { Not => Expression.Not, And => Expression.And, Or or Implies => Expression.Or, _ => Expression.Xor });
            if (op == Iff) Emit(Expression.Not);
        }
    }

    private void OpenGroup(Call? call)
    {
        if (groups.Count == ModelLimits.Nesting) throw Error(ModelLimits.TooDeep);
        waiting.Add(Open);
        groups.Add(call);
    }

    private void OpenCall(string word)
    {
        string name = word.ToLowerInvariant();
        if (syntax.Functions && name is "timeis" or "timegt" or "timelt") throw Error($"{Quote(word)} is temporal syntax, which is not supported.");
        if (!syntax.Functions || name is not ("all" or "any" or "maj" or "sumgt" or "sumlt" or "sumis"))
            throw Error($"{Quote(word)} is an unknown function, or an operator is missing after it.");
        position++;
        OpenGroup(new Call(name, [code.Count]));
    }

    /// <summary>Takes the number that ends the arguments of sumgt, sumlt or sumis.</summary>
    private bool TakeBound(string word)
    {
        if (groups is not [.., { NeedsBound: true, Starts.Count: > 1 } call] || waiting[^1] != Open || Next != ')') return false;
        if (!int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int bound)) return false;
        call.Bound = bound;
        return true;
    }

    private void CloseGroup()
    {
        Release(Iff);
        Call? call = groups[^1];
        waiting.RemoveAt(waiting.Count - 1);
        groups.RemoveAt(groups.Count - 1);
        if (call is not null) Expand(call);
    }

    private void Expand(Call call)
    {
        if (call.Name is "all" or "any")
        {
            for (int i = 1; i < call.Starts.Count; i++) Emit(call.Name == "all" ? Expression.And : Expression.Or);
            return;
        }
        if (call.NeedsBound && call.Bound < 0) throw Error($"{call.Name} takes expressions and then a whole number, as in {call.Name}(A, B, C, 1).");
        if (!call.NeedsBound) call.Starts.Add(code.Count);
        var operands = new int[call.Starts.Count - 1][];
        for (int i = 0; i < operands.Length; i++) operands[i] = [.. code[call.Starts[i]..call.Starts[i + 1]]];
        code.RemoveRange(call.Starts[0], code.Count - call.Starts[0]);

        Threshold.AtLeast(call.Name switch { "maj" => operands.Length / 2 + 1, "sumgt" => call.Bound + 1, _ => call.Bound }, operands, Emit);
        if (call.Name == "sumlt") Emit(Expression.Not);
        if (call.Name != "sumis") return;
        Threshold.AtLeast(call.Bound + 1, operands, Emit);
        Emit([Expression.Not, Expression.And]);
    }

    private void Emit(int op)
    {
        model.Spend(1, firstLine);
        code.Add(op);
    }

    private void Emit(int[] ops)
    {
        model.Spend(ops.Length, firstLine);
        code.AddRange(ops);
    }

    private bool IsKeyword(string word, string keyword) => syntax.Words && word.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    private string ReadWord()
    {
        int start = position;
        while (syntax.IsNameCharacter(Next)) position++;
        string word = text[start..position];
        SkipBlanks();
        return word;
    }

    private bool Take(string symbol)
    {
        if (Next != symbol[0] || !text.AsSpan(position).StartsWith(symbol)) return false;
        position += symbol.Length;
        return true;
    }

    private void SkipBlanks()
    {
        while (char.IsWhiteSpace(Next)) position++;
    }

    private InputException Unexpected(string expected) => Error(
        syntax.Functions && Next == '[' ? "'[' is temporal syntax, which is not supported."
        : position == text.Length ? $"expected {expected}, but the rule ends."
        : $"expected {expected}, but found {Quote(text.AsSpan(position))}.");

    private InputException Error(string cause) =>
        model.Error(firstLine + TextFile.LineAt(text, position) - 1, $"in the rule of {Quote(gene)}, {cause}");

    /// <summary>A function whose arguments are being read; each starts at a position in the code.</summary>
    private sealed class Call(string name, List<int> starts)
    {
        public string Name => name;

        public List<int> Starts => starts;

        public bool NeedsBound => name.StartsWith("sum", StringComparison.Ordinal);

        public long Bound { get; set; } = -1;
    }
}
