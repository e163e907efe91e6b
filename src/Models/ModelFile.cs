using System.Collections.Immutable;
using PbnStac.Models.Formats;
using PbnStac.Models.Text;

namespace PbnStac.Models;

/// <summary>Reads and writes model files.</summary>
public static class ModelFile
{
    /// <summary>
    /// Reads BoolNet text, SBML-qual, GINsim, rule text, AEON, BooleanNet, CNET, ISPL, ASSA-PBN or MaBoSS, whichever the content is.
    /// </summary>
    /// <remarks>A MaBoSS model takes its parameters from the <c>.cfg</c> file of the same name, if there is one.</remarks>
    /// <exception cref="InputException">The file cannot be read or holds no usable model.</exception>
    public static LoadedModel Load(string path) => Load(path, []);

    /// <summary>Reads a model, as <see cref="Load(string)"/> does.</summary>
    /// <param name="path">The model's file.</param>
    /// <param name="configs">A MaBoSS model's <c>.cfg</c> files, in place of the one beside it. Later ones override earlier ones.</param>
    /// <exception cref="InputException">A file cannot be read or used, or the model is not one of MaBoSS and has configs.</exception>
    public static LoadedModel Load(string path, IReadOnlyList<string> configs)
    {
        ArraySegment<byte> bytes = TextFile.ReadBytes(path, ModelLimits.FileBytes);
        LoadedModel model = (TextFile.IsZip(bytes) ? GinsimArchive.Read(bytes, path) : null)
            ?? Read(TextFile.NotEmpty(TextFile.FromBytes(bytes, path), path), path, () => MaBossSettings.For(path, configs));
        return configs.Count == 0 || model.Format == MaBossReader.Format
            ? model
            : throw new InputException($"{path}: only a MaBoSS model takes a .cfg file, and this is {model.Format}.");
    }

    /// <summary>Reads a model from text, as <see cref="Load(string)"/> does, but opens no file.</summary>
    /// <param name="text">The content of a model file.</param>
    /// <param name="name">Stands for the file in messages.</param>
    /// <exception cref="InputException">The text holds no usable model.</exception>
    public static LoadedModel Parse(string text, string name = "model") => text.Length > ModelLimits.FileBytes
        ? throw TextFile.TooLarge(name, ModelLimits.FileBytes)
        : Read(TextFile.Normalize(text), name, () => null);

    /// <summary>
    /// Writes the format that the extension names: BoolNet text (<c>.bnet</c>, <c>.bn</c>, <c>.txt</c>),
    /// SBML-qual (<c>.sbml</c>, <c>.xml</c>) or ISPL (<c>.ispl</c>).
    /// </summary>
    /// <remarks>The file reads back with the same genes in the same order and with equivalent rules, but for what the result says.</remarks>
    /// <returns>What was left out, renamed or written as Boolean genes, each a full sentence that names the file.</returns>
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

    private static LoadedModel Read(string text, string file, Func<MaBossSettings?> settings) => FormatDetector.Detect(text, file) switch
    {
        ModelFormat.BoolNet => BoolNetReader.Read(text, file),
        ModelFormat.Sbml => SbmlReader.Read(text, file),
        ModelFormat.Ginsim => GinsimReader.Read(new(text, file)),
        ModelFormat.Equations => EquationReader.Read(text, file),
        ModelFormat.Cnet => CnetReader.Read(text, file),
        ModelFormat.Aeon => AeonReader.Read(text, file),
        ModelFormat.BooleanNet => BooleanNetReader.Read(text, file),
        ModelFormat.Ispl => IsplReader.Read(text, file),
        ModelFormat.Assa => AssaReader.Read(text, file),
        ModelFormat.AssaTables => AssaTableReader.Read(text, file),
        ModelFormat.MaBoss => MaBossReader.Read(text, file, settings()),
        _ => throw new InputException(
            $"{file}: no genes or rules were found. The formats that are read are BoolNet text ('A, B & !C'), "
                + "rule text ('A = B AND NOT C'), SBML-qual, GINsim, AEON, BooleanNet, CNET, ISPL, ASSA-PBN and MaBoSS."),
    };
}
