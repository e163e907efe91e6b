using System.Text;

namespace PbnStac.Models.Text;

/// <summary>Writes files so that a crash or a full disk leaves either the old content or the new, never a part.</summary>
internal static class AtomicFile
{
    /// <summary>Writes UTF-8 with no byte-order mark.</summary>
    /// <exception cref="InputException">The file cannot be written; any old one is unchanged.</exception>
    public static void Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    /// <exception cref="InputException">The file cannot be written; any old one is unchanged.</exception>
    public static void Write(string path, ReadOnlyMemory<byte> bytes) => Write(path, stream => stream.Write(bytes.Span));

    /// <summary>Writes what is too long to keep in memory. The stream has no buffer.</summary>
    /// <exception cref="InputException">The file cannot be written; any old one is unchanged.</exception>
    public static void Write(string path, Action<Stream> write)
    {
        if (path.Length == 0) throw new InputException("The name of the file to write is empty.");
        if (Directory.Exists(path)) throw new InputException($"{path}: this is a folder, not a file.");
        try
        {
            if (!File.Exists(path) || !TryWriteToDevice(path, write)) Replace(path, write);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(e switch
            {
                DirectoryNotFoundException => $"{path}: the file cannot be written, because its folder does not exist.",
                UnauthorizedAccessException => $"{path}: you have no permission to write this file.",
                _ => $"{path}: the file cannot be written. {e.Message}",
            }, e);
        }
    }

    /// <summary>
    /// A rename would put a plain file in the place of a pipe or of /dev/null. Opening also fails for a read-only file, as it should.
    /// </summary>
    private static bool TryWriteToDevice(string path, Action<Stream> write)
    {
        using FileStream stream =
            BusyFiles.Retry(() => new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0));
        if (stream.CanSeek && Path.GetDirectoryName(Target(path)) != "/dev") return false;
        write(stream);
        return true;
    }

    private static void Replace(string path, Action<Stream> write)
    {
        string target = Target(path);
        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".{Path.GetRandomFileName()}.tmp");
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target)) File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                write(stream);
                stream.Flush(flushToDisk: true);
            }
            BusyFiles.Retry(() => File.Move(temporary, target, overwrite: true));
        }
        finally
        {
            if (File.Exists(temporary)) File.Delete(temporary);
        }
    }

    /// <summary>A link stays a link; what it points to is replaced.</summary>
    private static string Target(string path)
    {
        var file = new FileInfo(Path.GetFullPath(path));
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }
}
