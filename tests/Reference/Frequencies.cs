namespace PbnStac.Tests.Reference;

/// <summary>Compares what was counted with exact probabilities.</summary>
internal static class Frequencies
{
    /// <summary>Within five standard deviations, with some slack for rare events; what is impossible must never happen.</summary>
    public static void AssertNear(double exact, double share, double runs, string what)
    {
        double allowed = exact is < 1e-12 or > 1 - 1e-12 ? 1e-9 : 5 * Math.Sqrt(exact * (1 - exact) / runs) + 4 / runs;
        Assert.True(Math.Abs(share - exact) <= allowed, $"{what}: {share} in {runs} runs, but the probability is {exact}.");
    }

    public static void AssertMatch(double[] exact, int runs, Func<int> draw)
    {
        var counts = new int[exact.Length];
        for (int run = 0; run < runs; run++) counts[draw()]++;
        AssertMatch(exact, counts);
    }

    public static void AssertMatch(double[] exact, int[] counts)
    {
        double runs = counts.Sum();
        for (int outcome = 0; outcome < exact.Length; outcome++) AssertNear(exact[outcome], counts[outcome] / runs, runs, $"Outcome {outcome}");
    }
}
