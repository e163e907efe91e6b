using PbnStac.Models;

namespace PbnStac.Control.Screens;

/// <summary>An external merge sort: whatever is added beyond some number of items goes to a temporary file, in sorted runs.</summary>
internal sealed class ExternalSort<T>(IComparer<T> order, int mostInMemory, Action<T, BinaryWriter> write, Func<BinaryReader, T> read) : IDisposable
{
    // A merge holds one page of each run.
    private const int ItemsPerPage = 512;

    private readonly List<T> newest = [];
    private readonly List<List<(long Offset, int Length)>> runs = [];
    private FileStream? file;
    private bool isSorted;

    /// <summary>Merges sequences that are each in order.</summary>
    public static IEnumerable<T> Merge(IEnumerable<IEnumerable<T>> sequences, IComparer<T> order)
    {
        var heads = new PriorityQueue<IEnumerator<T>, T>(order);
        foreach (IEnumerator<T> sequence in sequences.Select(sequence => sequence.GetEnumerator()))
            if (sequence.MoveNext()) heads.Enqueue(sequence, sequence.Current);
        while (heads.TryDequeue(out IEnumerator<T>? sequence, out T? least))
        {
            yield return least;
            if (sequence.MoveNext()) heads.Enqueue(sequence, sequence.Current);
        }
    }

    /// <exception cref="InputException">The temporary file cannot be written.</exception>
    public void Add(T item)
    {
        newest.Add(item);
        isSorted = false;
        if (newest.Count < mostInMemory) return;
        try
        {
            Spill();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The rows cannot be kept in {Path.GetTempPath()}. Set TMPDIR to a folder with room. {failure.Message}",
                failure);
        }
    }

    public IEnumerable<T> InOrder()
    {
        if (!isSorted) newest.Sort(order);
        isSorted = true;
        return runs.Count == 0 ? newest : Merge([newest, .. runs.Select(ItemsOf)], order);
    }

    public void Dispose() => file?.Dispose();

    private static FileStream TemporaryFile()
    {
        string path = Path.GetTempFileName();
        if (OperatingSystem.IsWindows()) return new(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);

        // Without a name, it goes with the process however that ends.
        var stream = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        File.Delete(path);
        return stream;
    }

    private void Spill()
    {
        file ??= TemporaryFile();
        newest.Sort(order);
        var pages = new List<(long, int)>();
        using var page = new MemoryStream();
        using var writer = new BinaryWriter(page);
        foreach (T[] items in newest.Chunk(ItemsPerPage))
        {
            page.SetLength(0);
            foreach (T item in items) write(item, writer);
            pages.Add((file.Position, (int)page.Length));
            page.WriteTo(file);
        }
        runs.Add(pages);
        newest.Clear();
    }

    private IEnumerable<T> ItemsOf(List<(long Offset, int Length)> pages)
    {
        foreach ((long offset, int length) in pages)
        {
            var bytes = new byte[length];
            file!.Position = offset;
            file.ReadExactly(bytes);
            using var reader = new BinaryReader(new MemoryStream(bytes));
            while (reader.BaseStream.Position < length) yield return read(reader);
        }
    }
}
