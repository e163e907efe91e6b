namespace PbnStac.Models.Formats;

/// <summary>A Boolean function under construction. Constants and double negations fold away as it is built.</summary>
/// <remarks>Parts are shared, so <see cref="Size"/> can be checked against the limit before anything is written out.</remarks>
internal sealed class Formula
{
    private Formula(int op, Formula? left = null, Formula? right = null) =>
        (Op, Left, Right, Size) = (op, left, right, Math.Min(1 + (left?.Size ?? 0) + (right?.Size ?? 0), ModelLimits.Terms + 1));

    public static Formula True { get; } = new(Expression.True);

    public static Formula False { get; } = new(Expression.False);

    /// <summary>A gene's index or an operator, as in <see cref="Expression.Code"/>.</summary>
    public int Op { get; }

    public Formula? Left { get; }

    public Formula? Right { get; }

    /// <summary>The length of its code, or one more than the limit.</summary>
    public int Size { get; }

    public bool IsConstant => this == True || this == False;

    public static Formula operator !(Formula a) => a.IsConstant ? Constant(a == False) : a.Op == Expression.Not ? a.Left! : new(Expression.Not, a);

    public static Formula operator &(Formula a, Formula b) => a == False || b == True ? a : b == False || a == True ? b : new(Expression.And, a, b);

    public static Formula operator |(Formula a, Formula b) => a == True || b == False ? a : b == True || a == False ? b : new(Expression.Or, a, b);

    public static Formula operator ^(Formula a, Formula b) => a.IsConstant ? If(a, !b, b) : b.IsConstant ? If(b, !a, a) : new(Expression.Xor, a, b);

    public static Formula Gene(int index) => new(index);

    public static Formula Constant(bool value) => value ? True : False;

    public static Formula If(Formula condition, Formula then, Formula otherwise) =>
        then == otherwise ? then
        : then == True ? condition | otherwise
        : otherwise == True ? !condition | then
        : (condition & then) | (!condition & otherwise);

    /// <summary>The expression, with each gene replaced by what <paramref name="gene"/> gives.</summary>
    public static Formula Of(Expression expression, Func<int, Formula> gene) => expression.Fold(gene, Constant, a => !a, Combine);

    public static Formula Combine(int op, Formula a, Formula b) => op == Expression.And ? a & b : op == Expression.Or ? a | b : a ^ b;

    /// <summary>The expression in AND, OR and NOT alone.</summary>
    /// <remarks>Each XOR doubles its operands, so a chain is gathered and split in halves: n operands then cost n², not 2^n.</remarks>
    public static Formula WithoutXor(Expression expression) => Parity([.. expression.Fold<List<Formula>>(
        gene => [Gene(gene)],
        value => [Constant(value)],
        chain =>
        {
            chain[0] = !chain[0];
            return chain;
        },
        (op, a, b) =>
        {
            if (op != Expression.Xor) return [Combine(op, Parity([.. a]), Parity([.. b]))];
            if (a.Count < b.Count) (a, b) = (b, a);
            a.AddRange(b);
            return a;
        })]);

    public List<int> ToCode()
    {
        var code = new List<int>(Size);
        var pending = new Stack<Formula>();
        for (pending.Push(this); pending.TryPop(out Formula? part);)
        {
            code.Add(part.Op);
            if (part.Left is not null) pending.Push(part.Left);
            if (part.Right is not null) pending.Push(part.Right);
        }
        code.Reverse();
        return code;
    }

    private static Formula Parity(ReadOnlySpan<Formula> chain)
    {
        if (chain.Length == 1) return chain[0];
        Formula left = Parity(chain[..(chain.Length / 2)]), right = Parity(chain[(chain.Length / 2)..]);
        return If(left, !right, right);
    }
}
