namespace PbnStac.Tests.Support;

/// <summary>Sizes a loop over random cases.</summary>
internal static class Sweep
{
    /// <summary>All the cases in CI, and the first fifth elsewhere, which keeps <c>dotnet test</c> quick.</summary>
    public static int Of(int cases) => Repository.IsCi ? cases : cases / 5;
}
