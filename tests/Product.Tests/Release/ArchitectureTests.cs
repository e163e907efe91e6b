using System.Reflection;
using System.Xml.Linq;

namespace PbnStac.Product.Tests.Release;

public sealed class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayReference = new()
    {
        ["Models"] = [],
        ["Dynamics"] = ["Models"],
        ["Control"] = ["Dynamics"],
        ["Inference"] = ["Models"],
        ["Storage"] = ["Control"],
        ["Learner"] = ["Storage"],
        ["Reports"] = ["Storage"],
        ["Grains.Interfaces"] = ["Learner"],
        ["Grains"] = ["Grains.Interfaces"],
        ["Silo"] = ["Grains"],
        ["Cli"] = ["Inference", "Reports", "Silo"],
    };

    [Fact]
    public void References_point_one_way()
    {
        foreach (string project in Directory.GetDirectories(Path.Combine(Repository.Root, "src"))
            .SelectMany(folder => Directory.GetFiles(folder, "*.csproj")))
        {
            IEnumerable<string> references = XDocument.Load(project).Descendants("ProjectReference")
                .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value));
            Assert.Equal(MayReference[Path.GetFileNameWithoutExtension(project)], references.Order());
        }
    }

    [Theory]
    [InlineData("Models")]
    [InlineData("Dynamics")]
    [InlineData("Control")]
    [InlineData("Inference")]
    [InlineData("Storage")]
    [InlineData("Reports")]
    public void A_library_knows_neither_Orleans_nor_TorchSharp(string name) =>
        Assert.DoesNotContain(Assembly.Load($"PbnStac.{name}").GetReferencedAssemblies(),
            used => used.Name!.Contains("Orleans", StringComparison.Ordinal) || used.Name == "TorchSharp");

    [Theory]
    [InlineData("PbnStac.Storage")]
    [InlineData("PbnStac.Learner")]
    [InlineData("PbnStac.Reports")]
    [InlineData("PbnStac.Grains.Interfaces")]
    [InlineData("PbnStac.Grains")]
    [InlineData("PbnStac.Silo")]
    [InlineData("pbnstac")]
    public void What_is_not_a_library_has_no_public_types(string name) =>
        Assert.DoesNotContain(Assembly.Load(name).ExportedTypes, type => type.Namespace?.StartsWith("PbnStac", StringComparison.Ordinal) == true);
}
