using System.Security.Cryptography;
using System.Text.Json;
using System.Text.RegularExpressions;
using PbnStac.Models;
using PbnStac.Models.Text;
using PbnStac.Storage.Formats;
using PbnStac.Storage.Formats.Version1;

namespace PbnStac.Storage;

/// <summary>Stores a run in a folder that refers to nothing outside itself.</summary>
/// <remarks>
/// Each part is a file named after its checksum. The manifest, which lists them, is replaced last and in one step,
/// so a crash at any moment leaves the run as it was before or after.
/// </remarks>
internal static partial class RunFolder
{
    public const string ManifestName = "run.json", ReportName = "report.html";

    /// <summary>Present while a process writes the run, and when that process is asked to stop.</summary>
    public const string LockName = ".lock", StopName = ".stop";

    private const string Format = "pbnstac-run";

    public static bool IsRun(string folder) => File.Exists(Path.Combine(folder, ManifestName));

    /// <summary>Whether the file is one of those that make up a run.</summary>
    public static bool Owns(string path) =>
        File.Exists(path) && (Path.GetFileName(path) == ManifestName || PartName().IsMatch(Path.GetFileName(path)));

    /// <summary>Makes sure that a run can be written here without destroying anything unasked.</summary>
    public static void CheckFree(string folder, bool overwrite) => Guarded(folder, "cannot be written", () =>
    {
        if (File.Exists(folder)) throw new InputException($"{folder} is a file. Choose a folder for the run with --out.");
        if (IsRun(folder) && !overwrite)
            throw new InputException($"{folder} already holds a run. Choose another --out, or pass --force to replace it.");
        if (!IsRun(folder) && Directory.Exists(folder)
            && Directory.EnumerateFileSystemEntries(folder).Any(entry => !IsLeftover(Path.GetFileName(entry))))
            throw new InputException($"{folder} holds other files. Choose a new or empty folder with --out.");
        return Path.GetFullPath(folder);
    });

    public static void Save(string folder, RunData run) => Guarded(folder, "cannot be written", () =>
    {
        Directory.CreateDirectory(folder);
        var manifest = new ManifestV1(Format, JsonFormat.CurrentVersion,
            Put(folder, "request", run.Request),
            Put(folder, "checkpoint", run.Checkpoint),
            run.Result is null ? null : Put(folder, "result", run.Result));
        AtomicFile.Write(Path.Combine(folder, ManifestName), JsonFormat.Current.Write(manifest));
        foreach (string path in Directory.GetFiles(folder))
        {
            string name = Path.GetFileName(path);
            if (!PartName().IsMatch(name) || name == manifest.Request || name == manifest.Checkpoint || name == manifest.Result) continue;

            // A report of what has just been replaced would pass for one of this run.
            DeleteUnlessBusy(Path.Combine(folder, ReportName));
            DeleteUnlessBusy(path);
        }
        return manifest;
    });

    /// <summary>Deletes the run and its report, and nothing else.</summary>
    /// <exception cref="InputException">The manifest is not that of a run that this release can read.</exception>
    public static void Delete(string folder) => Guarded(folder, "cannot be deleted", () =>
    {
        ManifestV1 manifest = ReadManifest(folder);
        File.Delete(Path.Combine(folder, ManifestName));
        foreach (string path in Directory.GetFiles(folder))
            if (Path.GetFileName(path) is not LockName and var name && (IsLeftover(name) || name == ReportName)) File.Delete(path);
        return manifest;
    });

    /// <exception cref="InputException">There is no run there.</exception>
    public static void CheckIsRun(string folder)
    {
        if (!IsRun(folder))
            throw new InputException(Directory.Exists(folder)
                ? $"{folder} is not a run folder: it has no {ManifestName}."
                : $"There is no run folder {folder}.");
    }

    /// <exception cref="InputException">There is no run there, it is damaged, or it is from a later release.</exception>
    public static RunData Load(string folder) => Reidentification.Of(LoadAsStored(folder));

    /// <summary>The same without looking at its oscillations, which can take seconds. It is enough to say where the run stands.</summary>
    public static RunData LoadAsStored(string folder) => Guarded(folder, "cannot be read", () =>
    {
        while (true)
        {
            ManifestV1 manifest = ReadManifest(folder);
            var format = JsonFormat.Of(manifest.Version);
            try
            {
                return new RunData(
                    Get<RunRequest>(folder, manifest.Request, format),
                    Get<Checkpoint>(folder, manifest.Checkpoint, format),
                    manifest.Result is null ? null : Get<RunResult>(folder, manifest.Result, format));
            }
            catch (Exception failure) when (failure is InputException or IOException && ReadManifest(folder) != manifest)
            {
                // The run is under way, and a newer checkpoint has replaced the parts meanwhile.
            }
        }
    });

    private static ManifestV1 ReadManifest(string folder)
    {
        CheckIsRun(folder);
        byte[] bytes = BusyFiles.Retry(() => File.ReadAllBytes(Path.Combine(folder, ManifestName)));
        ManifestHeaderV1 header = Parse<ManifestHeaderV1>(folder, ManifestName, bytes, JsonFormat.Current);
        if (header.Format != Format || header.Version < 1) throw Damaged(folder, ManifestName, "is not the manifest of a run");
        if (header.Version > JsonFormat.CurrentVersion)
            throw new InputException($"{folder} is in a newer format "
                + $"(version {header.Version}; this release reads up to {JsonFormat.CurrentVersion}). Upgrade PbnStac to open it.");
        return Parse<ManifestV1>(folder, ManifestName, bytes, JsonFormat.Current);
    }

    private static void DeleteUnlessBusy(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The run is saved, and the next save tries again.
        }
    }

    // What a process that was killed before its first manifest may leave.
    private static bool IsLeftover(string name) => name is LockName or StopName || PartName().IsMatch(name) || HalfWritten().IsMatch(name);

    private static string Put<T>(string folder, string part, T value)
    {
        byte[] bytes = JsonFormat.Current.Write(value);
        string name = $"{part}-{Checksum(bytes)}.json";
        AtomicFile.Write(Path.Combine(folder, name), bytes);
        return name;
    }

    private static T Get<T>(string folder, string name, JsonFormat format)
    {
        if (!PartName().IsMatch(name)) throw Damaged(folder, ManifestName, $"lists '{name}', which is no part of a run");
        if (!File.Exists(Path.Combine(folder, name))) throw Damaged(folder, name, "is missing");
        byte[] bytes = BusyFiles.Retry(() => File.ReadAllBytes(Path.Combine(folder, name)));
        return name.EndsWith($"-{Checksum(bytes)}.json", StringComparison.Ordinal)
            ? Parse<T>(folder, name, bytes, format)
            : throw Damaged(folder, name, "has been changed or cut short");
    }

    private static T Parse<T>(string folder, string name, byte[] bytes, JsonFormat format)
    {
        try
        {
            return format.Read<T>(bytes);
        }
        catch (JsonException malformed)
        {
            throw Damaged(folder, name, $"cannot be understood at line {malformed.LineNumber + 1}");
        }
    }

    private static T Guarded<T>(string folder, string failure, Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"The run folder {folder} {failure}: {cause.Message}", cause);
        }
    }

    private static InputException Damaged(string folder, string name, string cause) =>
        new($"The run folder {folder} is damaged: {name} {cause}. Restore it from a copy, or train again.");

    private static string Checksum(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 8);

    [GeneratedRegex(@"^(request|checkpoint|result)-[0-9a-f]{16}\.json\z")]
    private static partial Regex PartName();

    [GeneratedRegex(@"^\.[0-9a-z]{8}\.[0-9a-z]{3}\.tmp\z")]
    private static partial Regex HalfWritten();
}
