using PbnStac.Models;
using PbnStac.Reports.Prose;
using PbnStac.Storage;

namespace PbnStac.Cli;

/// <summary>The sole right to write a run folder. The system takes it back when the process ends, however that happens.</summary>
internal sealed class RunLock : IDisposable
{
    private readonly FileStream held;
    private readonly List<string> madeParents;

    private RunLock(string folder, FileStream held, List<string> madeParents)
    {
        (Folder, this.held, this.madeParents) = (folder, held, madeParents);
        File.Delete(StopFile(folder));
    }

    public string Folder { get; }

    /// <summary>Whether another process has called <see cref="AskToStop"/>.</summary>
    public bool IsStopAsked => File.Exists(StopFile(Folder));

    /// <param name="folder">It is made if need be.</param>
    /// <param name="check">Throws if the folder is not to be written. It is called before anything is made there, and again under the lock.</param>
    /// <exception cref="InputException">Another process has it, or it cannot be written.</exception>
    public static RunLock Take(string folder, Action? check = null)
    {
        if (!IsHeld(folder)) check?.Invoke();
        RunLock taken = TryTake(folder) ?? throw new InputException(
            $"Another process is writing the run {folder}. Wait for it, or end it with: pbnstac stop {Words.Quoted(folder)}");
        try
        {
            check?.Invoke();
            return taken;
        }
        catch
        {
            taken.Dispose();
            throw;
        }
    }

    /// <summary>Null when another process has it.</summary>
    /// <exception cref="InputException">The folder cannot be written.</exception>
    public static RunLock? TryTake(string folder)
    {
        for (int tries = 0; ; tries++)
        {
            try
            {
                List<string> made = [];
                for (DirectoryInfo? parent = new DirectoryInfo(folder).Parent; parent is { Exists: false }; parent = parent.Parent)
                    made.Add(parent.FullName);
                Directory.CreateDirectory(folder);
                return new RunLock(folder, new FileStream(LockFile(folder), FileMode.OpenOrCreate, FileAccess.Write,
                    FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose), made);
            }
            catch (IOException) when (tries < 3)
            {
                // A process that only looks whether the lock is held has it for an instant.
                Thread.Sleep(20);
            }
            catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
            {
                return IsHeld(folder) ? null : throw new InputException($"The run folder {folder} cannot be written: {cause.Message}", cause);
            }
        }
    }

    public static bool IsHeld(string folder)
    {
        try
        {
            if (File.Exists(LockFile(folder)))
                new FileStream(LockFile(folder), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete).Dispose();
            return false;
        }
        catch (Exception refusal) when (refusal is IOException or UnauthorizedAccessException)
        {
            return refusal is IOException and not (FileNotFoundException or DirectoryNotFoundException);
        }
    }

    /// <summary>Asks the process that holds the lock to end its run with the best so far.</summary>
    public static void AskToStop(string folder) => Models.Text.AtomicFile.Write(StopFile(folder), "");

    /// <summary>Lets go, and leaves no empty folder behind.</summary>
    public void Dispose()
    {
        try
        {
            File.Delete(StopFile(Folder));
            held.Dispose();
            foreach (string empty in madeParents.Prepend(Folder).TakeWhile(path => !Directory.EnumerateFileSystemEntries(path).Any()))
                Directory.Delete(empty);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            // The folder has gone, or another process has taken it since.
            held.Dispose();
        }
    }

    private static string LockFile(string folder) => Path.Combine(folder, RunFolder.LockName);

    private static string StopFile(string folder) => Path.Combine(folder, RunFolder.StopName);
}
