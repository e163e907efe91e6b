using PbnStac.Models;

namespace PbnStac.Dynamics.Logic;

/// <summary>Subspaces made from others.</summary>
internal static class Patterns
{
    /// <summary>The pattern with a gene held at a value, whatever it had.</summary>
    public static Pattern With(this Pattern pattern, int gene, bool on) =>
        new(pattern.Values[gene] == on ? pattern.Values : pattern.Values.Flip(gene), pattern.Free[gene] ? pattern.Free.Flip(gene) : pattern.Free);

    /// <summary>The pattern with all that <paramref name="values"/> holds, whatever it had.</summary>
    public static Pattern With(this Pattern pattern, Pattern values) =>
        new(pattern.Values.And(values.Free).Or(values.Values), pattern.Free.And(values.Free));

    /// <summary>The state with all that <paramref name="values"/> holds.</summary>
    public static NetworkState With(this NetworkState state, Pattern values) => state.And(values.Free).Or(values.Values);
}
