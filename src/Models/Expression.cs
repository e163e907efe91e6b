using System.Collections.Immutable;

namespace PbnStac.Models;

/// <summary>A Boolean function of genes.</summary>
/// <remarks>Kept as postfix code, because published rules nest too deeply for a recursive walk.</remarks>
public sealed class Expression
{
    internal const int Not = -1, And = -2, Or = -3, Xor = -4, False = -5, True = -6;

    /// <exception cref="ArgumentException">The code does not leave exactly one value.</exception>
    internal Expression(ImmutableArray<int> code)
    {
        int depth = 0;
        foreach (int op in code)
        {
            depth += op switch { Not => 0, And or Or or Xor => -1, >= True => 1, _ => int.MinValue };
            if (depth < 1) break;
        }
        Code = depth == 1 ? code : throw new ArgumentException("Malformed postfix code.", nameof(code));
    }

    /// <summary>A gene's index pushes its value; the negative constants above are operators and literals.</summary>
    internal ImmutableArray<int> Code { get; }

    /// <summary>The genes that are mentioned, in order of first mention.</summary>
    internal IEnumerable<int> Mentions => Code.Where(op => op >= 0).Distinct();

    internal static Expression Constant(bool value) => new([value ? True : False]);

    /// <summary>The function's value in a state.</summary>
    public bool Evaluate(NetworkState state) =>
        Fold(g => state[g], value => value, a => !a, (op, a, b) => op == And ? a & b : op == Or ? a | b : a ^ b);

    /// <summary>Computes a value bottom up; <paramref name="binary"/> gets the operator and its two operands.</summary>
    internal T Fold<T>(Func<int, T> gene, Func<bool, T> constant, Func<T, T> not, Func<int, T, T, T> binary)
    {
        var stack = new Stack<T>();
        foreach (int op in Code)
        {
            if (op >= 0) stack.Push(gene(op));
            else if (op is False or True) stack.Push(constant(op == True));
            else if (op == Not) stack.Push(not(stack.Pop()));
            else
            {
                T right = stack.Pop();
                stack.Push(binary(op, stack.Pop(), right));
            }
        }
        return stack.Pop();
    }
}
