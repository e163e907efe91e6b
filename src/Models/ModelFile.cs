using System.Collections.Immutable;
using PbnStac.Models.Formats;
using PbnStac.Models.Text;

namespace PbnStac.Models;

/// <summary>Reads and writes model files.</summary>
public static class ModelFile
{
    /// <summary>Reads BoolNet text, SBML-qual, AEON, BooleanNet, ISPL, ASSA-PBN or MaBoSS, whichever the content is.</summary>
    /// <remarks>A MaBoSS model takes its parameters from the <c>.cfg</c> file of the same name, if there is one.</remarks>
    /// <exception cref="InputException">The file cannot be read or holds no usable model.</exception>
    public static LoadedModel Load(string path) => Read(TextFile.Read(path, ModelLimits.FileBytes), path, onDisk: true);

    /// <summary>Reads a model from text, as <see cref="Load"/> does, but opens no file.</summary>
    /// <param name="text">The content of a model file.</param>
    /// <param name="name">Stands for the file in messages.</param>
    /// <exception cref="InputException">The text holds no usable model.</exception>
    public static LoadedModel Parse(string text, string name = "model") => text.Length > ModelLimits.FileBytes
        ? throw TextFile.TooLarge(name, ModelLimits.FileBytes)
        : Read(TextFile.Normalize(text), name, onDisk: false);

    /// <summary>
    /// Writes the format that the extension names: BoolNet text (<c>.bnet</c>, <c>.bn</c>, <c>.txt</c>),
    /// SBML-qual (<c>.sbml</c>, <c>.xml</c>) or ISPL (<c>.ispl</c>).
    /// </summary>
    /// <remarks>The file reads back with the same genes in the same order and with equivalent rules.</remarks>
    /// <returns>What was left out, each a full sentence that names the file.</returns>
    /// <exception cref="InputException">The format cannot hold the model, or the file cannot be written. Any old file is unchanged.</exception>
    public static ImmutableArray<string> Save(LoadedModel model, string path)
    {
        (string format, Action<ModelWriter> write) = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".bnet" or ".bn" or ".txt" => (BoolNetReader.Format, (Action<ModelWriter>)BoolNetWriter.Write),
            ".sbml" or ".xml" => (SbmlReader.Format, SbmlWriter.Write),
            ".ispl" => (IsplReader.Format, IsplWriter.Write),
            _ => throw new InputException(
                $"{path}: the extension names no format that can be written. Use .bnet (BoolNet), .sbml (SBML-qual) or .ispl (ISPL)."),
        };
        var writer = new ModelWriter(model, path, format);
        write(writer);
        AtomicFile.Write(path, writer.ToBytes());
        return writer.Warnings;
    }

    private static LoadedModel Read(string text, string file, bool onDisk) => FormatDetector.Detect(text, file) switch
    {
        ModelFormat.BoolNet => BoolNetReader.Read(text, file),
        ModelFormat.Sbml => SbmlReader.Read(text, file),
        ModelFormat.Aeon => AeonReader.Read(text, file),
        ModelFormat.BooleanNet => BooleanNetReader.Read(text, file),
        ModelFormat.Ispl => IsplReader.Read(text, file),
        ModelFormat.Assa => AssaReader.Read(text, file),
        ModelFormat.AssaTables => AssaTableReader.Read(text, file),
        ModelFormat.MaBoss => MaBossReader.Read(text, file, onDisk ? MaBossSettings.Beside(file) : null),
        _ => throw new InputException(
            $"{file}: no genes or rules were found. The formats that are read are BoolNet text ('A, B & !C'), "
                + "SBML-qual, AEON, BooleanNet, ISPL, ASSA-PBN and MaBoSS."),
    };
}
