using System.Runtime.InteropServices;
using System.Runtime.Loader;
using PbnStac.Models;

namespace PbnStac.Learner.Networks;

/// <summary>libtorch is absent or does not load. The message is one line, meant for the user.</summary>
internal sealed class LibtorchException(string message) : Exception(message);

/// <summary>Loads libtorch before TorchSharp tries to, since its own failure names no cause and writes to standard output.</summary>
internal static class Libtorch
{
    /// <summary>Names a folder with libtorch, for a build that has none. The Python package sets it to that of PyTorch.</summary>
    public const string FolderVariable = "PBNSTAC_LIBTORCH";

    private const string Main = "torch_cpu", Binding = "LibTorchSharp";

    private static readonly Lazy<string?> Failure = new(Load);

    // Each comes after those that it needs. On macOS libtorch asks for Homebrew's libomp by its absolute path; the bundled copy carries that
    // path as its own name, and so stands in for it once it is loaded.
    private static string[] InLoadingOrder => [.. OperatingSystem.IsMacOS() ? ["omp"] : Array.Empty<string>(), "c10", Main, "torch"];

    private static string[] OwnFolders =>
        [AppContext.BaseDirectory, .. (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "").Split(Path.PathSeparator)];

    private static string Folder => FolderWith(Main) ?? Environment.GetEnvironmentVariable(FolderVariable) ?? "";

    /// <exception cref="LibtorchException">It cannot be loaded.</exception>
    public static void Require()
    {
        if (Failure.Value is { } failure) throw new LibtorchException(failure);
    }

    /// <summary>Only looks for its files, since loading them takes half a second.</summary>
    /// <exception cref="LibtorchException">They are not there.</exception>
    public static void RequireInstalled()
    {
        if (AbsenceFrom(Folder) is { } absence) throw new LibtorchException(absence);
    }

    private static string? AbsenceFrom(string folder)
    {
        if (folder.Length == 0) return "Training needs libtorch, which this build leaves out. Install it with: pip install \"pbnstac[train]\"";
        return File.Exists(PathOf(folder, Main)) ? null : $"Training needs {FileName(Main)}, which is not in {folder} ({FolderVariable}).";
    }

    private static string? Load()
    {
        string folder = Folder;
        if (AbsenceFrom(folder) is { } absence) return absence;

        // TorchSharp asks for libtorch by name, and looks only beside itself.
        AssemblyLoadContext.Default.ResolvingUnmanagedDll += (_, name) => NativeLibrary.TryLoad(PathOf(folder, name), out nint found) ? found : 0;
        IEnumerable<string> libraries = InLoadingOrder.Select(name => PathOf(folder, name)).Where(File.Exists);
        return libraries.Append(PathOf(FolderWith(Binding) ?? folder, Binding)).Select(FailureOf).FirstOrDefault(failure => failure is not null);
    }

    private static string? FailureOf(string library)
    {
        try
        {
            NativeLibrary.Load(library);
            return null;
        }
        catch (Exception failure) when (failure is DllNotFoundException or BadImageFormatException)
        {
            return $"Training needs {Path.GetFileName(library)}, which does not load. {NativeFailure.CauseOf(failure)}";
        }
    }

    private static string? FolderWith(string name) => Array.Find(OwnFolders, folder => folder.Length > 0 && File.Exists(PathOf(folder, name)));

    private static string PathOf(string folder, string name) => Path.GetFullPath(Path.Combine(folder, FileName(name)));

    private static string FileName(string name)
    {
        if (OperatingSystem.IsWindows()) return $"{name}.dll";
        return OperatingSystem.IsMacOS() ? $"lib{name}.dylib" : $"lib{name}.so";
    }
}
