using System.Numerics;
using PbnStac.Models;

namespace PbnStac.Inference.Fitting;

/// <summary>Writes a threshold function of a few genes as an OR of ANDs.</summary>
internal static class ThresholdFormula
{
    /// <summary>The OR of all prime implicants, which for a threshold function is its shortest such form.</summary>
    /// <param name="genes">The function's arguments.</param>
    /// <param name="isOn">Its value, given the value of <c>genes[i]</c> in bit i.</param>
    public static Expression Of(int[] genes, Func<int, bool> isOn)
    {
        int[] all = [.. Enumerable.Range(0, 1 << genes.Length)];
        var primes = new List<(int Held, int Values)>();
        foreach (int held in all.OrderBy(held => BitOperations.PopCount((uint)held)))
            foreach (int values in all.Where(values => (values & ~held) == 0))
                if (all.Where(state => (state & held) == values).All(isOn)
                    && !primes.Any(p => (p.Held & ~held) == 0 && (values & p.Held) == p.Values))
                    primes.Add((held, values));
        if (primes is [] or [(0, _)]) return Expression.Constant(primes.Count > 0);

        var code = new List<int>();
        foreach ((int term, (int held, int values)) in primes.Index())
        {
            foreach ((int factor, int i) in Enumerable.Range(0, genes.Length).Where(i => (held >> i & 1) != 0).Index())
            {
                code.Add(genes[i]);
                if ((values >> i & 1) == 0) code.Add(Expression.Not);
                if (factor > 0) code.Add(Expression.And);
            }
            if (term > 0) code.Add(Expression.Or);
        }
        return new([.. code]);
    }
}
