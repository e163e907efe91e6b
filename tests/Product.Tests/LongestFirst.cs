using PbnStac.Product.Tests;
using Xunit.Sdk;
using Xunit.v3;

[assembly: TestCollectionOrderer(typeof(LongestFirst))]

namespace PbnStac.Product.Tests;

/// <summary>Starts the cluster's tests first. They take longest and spend much of it waiting, which the other tests can fill.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
        where T : ITestCollection =>
        [.. testCollections.OrderByDescending(collection => collection.TestCollectionDisplayName.Contains("Cluster", StringComparison.Ordinal))];
}
