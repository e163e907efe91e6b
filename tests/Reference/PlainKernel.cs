using PbnStac.Models;

namespace PbnStac.Tests.Reference;

/// <summary>What the fast kernels must compute, with no shortcut. A state is one character a gene.</summary>
internal static class PlainKernel
{
    /// <summary>One gene, chosen uniformly, takes the value of one of its rules, chosen by probability.</summary>
    public static string Step(BooleanNetwork network, string state, Random random)
    {
        int gene = random.Next(state.Length);
        double draw = random.NextDouble();
        foreach (Rule rule in network.Genes[gene].Rules)
            if ((draw -= rule.Probability) < 0) return With(state, gene, rule.Function.Evaluate(NetworkState.Parse(state)));
        return state;
    }

    /// <summary>For each gene, the chance that it changes if it is the one updated.</summary>
    public static double[] FlipChances(BooleanNetwork network, string state)
    {
        var parsed = NetworkState.Parse(state);
        return [.. network.Genes.Select((gene, g) =>
            gene.Rules.Where(rule => rule.Function.Evaluate(parsed) != (state[g] == '1')).Sum(rule => rule.Probability))];
    }

    public static string With(string state, int gene, bool on) => state[..gene] + (on ? '1' : '0') + state[(gene + 1)..];

    public static string Flip(string state, int gene) => With(state, gene, state[gene] == '0');

    /// <summary>Whether <paramref name="inner"/>, a state or a pattern, has every value that <paramref name="pattern"/> holds.</summary>
    public static bool Matches(string pattern, string inner) => pattern.Zip(inner).All(pair => pair.First == '*' || pair.First == pair.Second);
}
