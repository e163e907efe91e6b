using System.CommandLine;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Models;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Commands;

internal static class ConvertCommand
{
    private static readonly Argument<string> Out =
        new("OUT") { Description = "The file to write; its extension names the format: .bnet, .sbml or .ispl." };

    public static Command Create() => Invocation.Define("convert", "Writes a model in another format.", [.. ModelOptions.Reading, Out], Run);

    private static int Run(Invocation call)
    {
        LoadedModel model = ModelOptions.Load(call);
        string path = call.Get(Out);
        OutputPath.Check(call, path);
        Invocation.Warn(ModelFile.Save(model, path));
        call.Print(() => new() { ["out"] = path, ["genes"] = Json.Genes(model.Network) },
            () => [$"Wrote {Words.Count(model.Network.Components.Length, "gene")} to {path}."]);
        return ExitCode.Done;
    }
}
