namespace PbnStac.Models.Tests;

/// <summary>Small networks with everything that a writer must mind: XOR, constants, double negations and inputs in any position.</summary>
internal static class RandomNetworks
{
    public static LoadedModel Create(int seed, bool probabilistic)
    {
        var random = new Random(seed);
        string[] names = ["NOTCH", "AND", "not", "cell", "A", "a", "x_1", "NA", "targets", "factors", "M", "s_1"];
        random.Shuffle(names);
        int size = random.Next(1, 9);
        return new(new BooleanNetwork([.. names[..size].Select(name => new Gene(name, [.. Rules()]))]), "random", []);

        IEnumerable<Rule> Rules()
        {
            double[] weights = [.. Enumerable.Range(0, random.Next(6) == 0 ? 0 : probabilistic ? random.Next(1, 4) : 1)
                .Select(_ => Math.Pow(10, -6 * random.NextDouble()))];
            return weights.Select(weight => new Rule(new Expression([.. Code(random.Next(5))]), weight / weights.Sum()));
        }

        int[] Code(int depth) => depth == 0 ? [random.Next(8) == 0 ? Expression.True + random.Next(2) : random.Next(size)]
            : random.Next(3) == 0 ? [.. Code(depth - 1), Expression.Not]
            : [.. Code(random.Next(depth)), .. Code(depth - 1), Expression.And - random.Next(3)];
    }
}
