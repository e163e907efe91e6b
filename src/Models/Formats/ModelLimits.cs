namespace PbnStac.Models.Formats;

/// <summary>The largest model that is read or written; docs/formats.md states the same figures.</summary>
internal static class ModelLimits
{
    public const int FileBytes = 256 << 20;

    public const int Genes = 200_000;

    /// <summary>Parentheses, or XML elements, open at once.</summary>
    public const int Nesting = 100_000;

    /// <summary>Names and operators in all rules together, once functions and references are written out.</summary>
    public const int Terms = 20_000_000;

    /// <summary>Parents of a rule that is given as a truth table.</summary>
    public const int TableParents = 22;

    public static string TooDeep => $"the nesting is deeper than the limit of {Nesting:N0}.";

    public static string TooManyTerms => $"written out, the rules pass the limit of {Terms:N0} names and operators.";
}
