namespace PbnStac.Tests.Support;

/// <summary>Where tests find the checkout and the reference material beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>Whether .ci/run started the tests.</summary>
    public static bool IsCi => Environment.GetEnvironmentVariable("PBNSTAC_REQUIRE_ALL") == "1";

    public static string Example(string name) => Path.Combine(Root, "examples", name);

    /// <summary>A path under the reference folder; the test is skipped where that is missing.</summary>
    public static string Shared(string relative)
    {
        string folder = Environment.GetEnvironmentVariable("PBNSTAC_SHARED") ?? Path.Combine(Root, "..", "shared");
        Require(Directory.Exists(Path.Combine(folder, "models")), "the reference models (../shared, or PBNSTAC_SHARED)");
        return Path.GetFullPath(Path.Combine(folder, relative));
    }

    /// <summary>The rows of a tab-separated reference table, by column name.</summary>
    public static List<Dictionary<string, string>> SharedTable(string relative)
    {
        string[][] lines = [.. File.ReadLines(Shared(relative)).Select(line => line.Split('\t'))];
        return [.. lines.Skip(1).Select(row => lines[0].Zip(row).ToDictionary(cell => cell.First, cell => cell.Second))];
    }

    /// <summary>The full path of a program on PATH; the test is skipped where there is none.</summary>
    public static string Program(string name)
    {
        string? found = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Require(found is not null, $"the program {name}");
        return found!;
    }

    /// <summary>Skips the test for want of something, except under .ci/run, where nothing may be missing.</summary>
    public static void Require(bool present, string what)
    {
        if (present) return;
        Assert.False(IsCi, $"CI needs {what}.");
        Assert.Skip($"Needs {what}.");
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "PbnStac.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("Tests run from inside the checkout.");
        return folder.FullName;
    }
}
