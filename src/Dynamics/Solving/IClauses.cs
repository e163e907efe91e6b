namespace PbnStac.Dynamics.Solving;

/// <summary>A formula in conjunctive normal form. A literal is a variable's number, or its complement for the negation.</summary>
internal interface IClauses
{
    /// <summary>Variable 0 is always true.</summary>
    const int True = 0, False = ~True;

    int NewVariable();

    /// <summary>Requires one of the literals to hold.</summary>
    void Add(params int[] literals);
}

internal static class Tseitin
{
    /// <summary>Requires <paramref name="result"/> to equal an if-then-else gate.</summary>
    public static void AddGate(this IClauses clauses, int condition, int then, int otherwise, int result)
    {
        clauses.Add(~condition, ~then, result);
        clauses.Add(~condition, then, ~result);
        clauses.Add(condition, ~otherwise, result);
        clauses.Add(condition, otherwise, ~result);
        clauses.Add(~then, ~otherwise, result);
        clauses.Add(then, otherwise, ~result);
    }
}
