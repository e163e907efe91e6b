using System.Text.Json.Nodes;

namespace PbnStac.Product.Tests.Commands;

/// <summary>The example, trained once with the default settings from a model file that is then deleted.</summary>
public sealed class TrainedRun : IAsyncLifetime
{
    private readonly ScratchFolder folder = new();

    public JsonNode Result { get; private set; } = new JsonObject();

    public async ValueTask InitializeAsync()
    {
        string model = folder.Write("myeloid.bnet", await File.ReadAllTextAsync(Results.Myeloid));
        Result = (await Tool.RunAsync("train", model, "--out", folder.PathOf("first"), "--json")).Json;
        File.Delete(model);
        Directory.Move(folder.PathOf("first"), folder.PathOf("moved"));
    }

    /// <summary>A copy that the test may spoil.</summary>
    public string CopyTo(string path)
    {
        Directory.CreateDirectory(path);
        foreach (string file in Directory.GetFiles(folder.PathOf("moved"))) File.Copy(file, Path.Combine(path, Path.GetFileName(file)));
        return path;
    }

    public ValueTask DisposeAsync()
    {
        folder.Dispose();
        return ValueTask.CompletedTask;
    }
}
