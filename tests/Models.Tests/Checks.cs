namespace PbnStac.Models.Tests;

/// <summary>Assertions about models that rest on nothing but evaluating their rules.</summary>
internal static class Checks
{
    public static string[] Names(this LoadedModel model) => [.. model.Network.Genes.Select(gene => gene.Name)];

    public static string[] InputNames(this LoadedModel model) => [.. model.Network.Inputs.Select(gene => model.Network.Genes[gene.Index].Name)];

    public static Gene Gene(this LoadedModel model, string name) => model.Network.Genes[model.Network.Find(name).Index];

    /// <summary>The gene's rules; one with none keeps its value.</summary>
    public static Rule[] Rules(this BooleanNetwork network, int gene) =>
        network.Genes[gene].Rules.IsEmpty ? [new(new([gene]), 1)] : [.. network.Genes[gene].Rules];

    /// <summary>Compares a rule with a function of the genes, by name, in every state.</summary>
    public static void AssertRule(this LoadedModel model, string gene, Func<Func<string, bool>, bool> expected, int rule = 0)
    {
        BooleanNetwork network = model.Network;
        Assert.InRange(network.Size, 1, 16);
        for (int bits = 0; bits < 1 << network.Size; bits++)
        {
            NetworkState state = NetworkState.Create(network.Size, g => (bits >> g & 1) == 1);
            Assert.True(expected(name => state[network.Find(name)]) == network.Rules(network.Find(gene).Index)[rule].Function.Evaluate(state),
                $"{gene} differs in {state}.");
        }
    }

    /// <summary>Compares a rule with one in plain BoolNet text.</summary>
    public static void AssertRule(this LoadedModel model, string gene, string expected)
    {
        BooleanNetwork plain = ModelFile.Parse($"expected_, {expected}").Network;
        model.AssertRule(
            gene, on => plain.Genes[0].Rules[0].Function.Evaluate(NetworkState.Create(plain.Size, g => g > 0 && on(plain.Genes[g].Name))));
    }

    public static void AssertRefused(string text, int line, string cause, string name = "m.txt")
    {
        string message = Assert.Throws<InputException>(() => ModelFile.Parse(text, name)).Message;
        Assert.StartsWith(line == 0 ? $"{name}: " : $"{name}, line {line}: ", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    public static void AssertWarns(this LoadedModel model, string part) =>
        Assert.Contains(model.Warnings, warning => warning.Contains(part, StringComparison.Ordinal));

    /// <summary>Matches genes by name. A rule of up to 12 genes is compared in every state, a larger one in 4,096 of varied density.</summary>
    public static void AssertEquivalent(BooleanNetwork expected, BooleanNetwork actual)
    {
        Assert.Equal(expected.Genes.Select(gene => gene.Name).Order(), actual.Genes.Select(gene => gene.Name).Order());
        var random = new Random(1);
        foreach ((int g, Gene gene) in expected.Genes.Index())
        {
            Rule[] ours = expected.Rules(g), theirs = actual.Rules(actual.Find(gene.Name).Index);
            Assert.Equal(ours.Select(rule => rule.Probability), theirs.Select(rule => rule.Probability));
            foreach ((Rule a, Rule b) in ours.Zip(theirs))
            {
                string[] used =
                    [.. a.Function.Mentions.Select(m => expected.Genes[m].Name).Union(b.Function.Mentions.Select(m => actual.Genes[m].Name))];
                for (int word = 0; word < Math.Max(1, 1 << Math.Min(used.Length, 12) >> 6); word++)
                {
                    Dictionary<string, ulong> lanes = used.Index().ToDictionary(
                        name => name.Item,
                        name => Lanes(lane => used.Length <= 12 ? ((word * 64 + lane) >> name.Index & 1) == 1 : random.Next(65) <= lane));
                    Assert.True(Evaluate(a, expected, lanes) == Evaluate(b, actual, lanes), $"The rules of {gene.Name} differ.");
                }
            }
        }
    }

    private static ulong Lanes(Func<int, bool> isOn)
    {
        ulong bits = 0;
        for (int lane = 0; lane < 64; lane++)
            if (isOn(lane)) bits |= 1UL << lane;
        return bits;
    }

    private static ulong Evaluate(Rule rule, BooleanNetwork network, Dictionary<string, ulong> lanes) => rule.Function.Fold(
        g => lanes[network.Genes[g].Name], value => value ? ulong.MaxValue : 0, a => ~a, (op, a, b) => op == Expression.And ? a & b
            : op == Expression.Or ? a | b : a ^ b);
}
