using System.CommandLine;
using System.Reflection;
using PbnStac.Cli.Output;
using PbnStac.Models.Text;

namespace PbnStac.Cli.Commands;

internal static class ExampleCommand
{
    private const string Prefix = "examples/";

    public static Command Create() =>
        Invocation.Define("example", "Writes the bundled examples into the current folder. Existing files are left alone.", [], Run);

    private static int Run(Invocation call)
    {
        Assembly tool = typeof(ExampleCommand).Assembly;
        string[] names = [.. tool.GetManifestResourceNames().Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(name => name[Prefix.Length..]).Order()];
        string[] kept = [.. names.Where(Path.Exists)], written = [.. names.Except(kept)];
        foreach (string name in written)
        {
            using var reader = new StreamReader(tool.GetManifestResourceStream(Prefix + name)!);
            AtomicFile.Write(name, reader.ReadToEnd());
        }
        call.Print(
            () => new() { ["written"] = Json.List(written), ["kept"] = Json.List(kept) },
            () => [.. written.Select(name => $"Wrote {name}"), .. kept.Select(name => $"Kept the existing {name}"),
                "Next: pbnstac attractors myeloid.bnet"]);
        return ExitCode.Done;
    }
}
