using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Cli.Options;

internal static class OutputPath
{
    /// <summary>Refuses a file that cannot be written, or whose writing would lose something, now rather than after minutes of work.</summary>
    public static void Check(Invocation call, string? path)
    {
        if (path is null) return;
        if (path.Length == 0 || Directory.Exists(path)) throw new InputException($"'{path}' is not a file name.");
        string full = Path.GetFullPath(path);
        if (!Directory.Exists(Path.GetDirectoryName(full))) throw new InputException($"{path} cannot be written: its folder does not exist.");
        if (RunFolder.Owns(path)) throw new InputException($"{path} is part of a run, which would be lost. Choose another name.");
        if (call.Arguments.Count(argument => File.Exists(argument) && Path.GetFullPath(argument) == full) > 1)
            throw new InputException($"{path} is itself an input of this command, and would be lost. Choose another name.");
    }
}
