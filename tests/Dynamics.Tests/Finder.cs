using PbnStac.Models;

namespace PbnStac.Dynamics.Tests;

internal static class Finder
{
    public static AttractorOptions Quick { get; } = new() { Starts = 0, Threads = 2 };

    public static AttractorList Find(BooleanNetwork network, AttractorOptions? options = null) =>
        AttractorFinder.Find(network, options ?? Quick, TestContext.Current.CancellationToken);

    public static string[] Patterns(this AttractorList list) => Sorted(list.Attractors.Select(entry => entry.Attractor.Pattern));

    public static string[] Sorted<T>(IEnumerable<T> items) => [.. items.Select(item => $"{item}").Order(StringComparer.Ordinal)];

    public static string Joined<T>(IEnumerable<T> items) => string.Join(' ', Sorted(items));
}
