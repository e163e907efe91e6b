using System.Diagnostics;
using System.Reflection;

namespace PbnStac.Product.Tests.Release;

/// <summary>Packs what was built, and uses it outside the checkout.</summary>
public sealed class PackageTests
{
    // A version of its own, so that nothing in the NuGet cache can stand in for it.
    private const string Version = "0.0.0-test";

    // In bytes: the most that a public registry takes.
    private const long LargestPackage = 250_000_000;

    // Compressing the native libraries takes half a minute, so only CI packs them all.
    private static string LightPackage => Path.Combine(Repository.Root, "tests", "Product.Tests", "Release", "LightPackage.targets");

    [Fact]
    public async Task The_installed_tool_does_the_main_job_and_the_sample_runs_on_the_packed_libraries()
    {
        using var folder = new ScratchFolder();
        string feed = folder.PathOf("feed"),
            configuration = typeof(PackageTests).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        string[] lightening = Repository.IsCi ? [] : [$"-p:CustomAfterMicrosoftCommonTargets={LightPackage}"];
        await RunAsync(Repository.Root, "dotnet",
        [
            "pack", "--no-build", "-c", configuration, "-o", feed, $"-p:Version={Version}", "--disable-build-servers",
            $"-p:PublishDir={folder.PathOf("published")}/", .. lightening,
        ]);
        Assert.Equal(
            ["PbnStac", "PbnStac.Control", "PbnStac.Dynamics", "PbnStac.Inference", "PbnStac.Models"],
            Directory.GetFiles(feed).Select(package => Path.GetFileName(package).Replace($".{Version}.nupkg", "", StringComparison.Ordinal)).Order());
        Assert.InRange(new FileInfo(Path.Combine(feed, $"PbnStac.{Version}.nupkg")).Length, 1, LargestPackage);

        await RunAsync(folder.Root, "dotnet", "tool", "install", "PbnStac", "--version", Version, "--source", feed, "--tool-path", "tool");
        if (!Repository.IsCi) RestoreLibtorch(folder.PathOf("tool"));
        string tool = Path.Combine(folder.Root, "tool", "pbnstac");
        Assert.Matches(@"^\d+\.\d+\.\d+", (await RunAsync(folder.Root, tool, "--version")).Out);
        await RunAsync(folder.Root, tool, "example");
        Ran trained = await RunAsync(folder.Root, tool, ["train", "fate-switch.bnet", "--out", "run", "--json", .. Commands.Results.Brief]);
        Assert.Equal(4, (int)trained.Json["attractors"]!);
        Assert.Equal(0, (double)trained.Json["refined"]!["failure_rate"]!);
        await RunAsync(folder.Root, tool, "report", "run");

        string sample = Directory.CreateDirectory(folder.PathOf("sample")).FullName;
        foreach (string file in Directory.GetFiles(Path.Combine(Repository.Root, "samples", "PlanFromCode")))
            File.Copy(file, Path.Combine(sample, Path.GetFileName(file)));
        string cache = (await RunAsync(sample, "dotnet", "nuget", "locals", "global-packages", "--list")).Out.Split(": ")[1].Trim();
        Ran ran = await RunAsync(
            sample, "dotnet", "run", "--disable-build-servers", $"-p:PbnStacVersion={Version}", $"-p:RestoreAdditionalProjectSources={feed}",
            $"-p:RestorePackagesPath={folder.PathOf("packages")}", $"-p:RestoreFallbackFolders={cache}", "--", folder.PathOf("myeloid.bnet"));
        Assert.Contains("A6 01110100000", ran.Out, StringComparison.Ordinal);
        Assert.Contains("GATA1 off\nCEBPA on\nGFI1 on\n", ran.Out.ReplaceLineEndings("\n"), StringComparison.Ordinal);
    }

    private static void RestoreLibtorch(string installed)
    {
        static string[] In(string folder) => Directory.GetFiles(folder, "libtorch_cpu.*", SearchOption.AllDirectories);
        foreach (string standIn in In(installed)) File.Copy(In(AppContext.BaseDirectory).Single(), standIn, overwrite: true);
    }

    private static async Task<Ran> RunAsync(string folder, string program, params string[] arguments)
    {
        Ran ran = await Tool.RunAsync(new ProcessStartInfo(program, arguments) { WorkingDirectory = folder });
        Assert.True(ran.Code == 0, $"{string.Join(' ', arguments)}\n{ran.Out}\n{ran.Error}");
        return ran;
    }
}
