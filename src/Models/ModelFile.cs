using PbnStac.Models.Formats;
using PbnStac.Models.Text;

namespace PbnStac.Models;

/// <summary>Reads and writes model files.</summary>
public static class ModelFile
{
    /// <summary>Reads a model file.</summary>
    /// <exception cref="InputException">The file cannot be read or holds no usable model.</exception>
    public static LoadedModel Load(string path) => BoolNetReader.Read(TextFile.Read(path, ModelLimits.FileBytes), path);

    /// <summary>Reads a model from text; <paramref name="name"/> stands for the file in messages.</summary>
    /// <exception cref="InputException">The text holds no usable model.</exception>
    public static LoadedModel Parse(string text, string name = "model") => BoolNetReader.Read(TextFile.Normalize(text), name);
}
