using System.IO.Compression;
using PbnStac.Models.Text;

namespace PbnStac.Models.Formats;

/// <summary>Reads a .zginml file: a zip archive of the model and its named states and perturbations. Nothing is unpacked to disk.</summary>
internal static class GinsimArchive
{
    /// <returns>Null for an archive that holds no GINsim model.</returns>
    public static LoadedModel? Read(ArraySegment<byte> bytes, string file)
    {
        try
        {
            using var zip = new ZipArchive(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count), ZipArchiveMode.Read);
            List<ZipArchiveEntry> graphs = [.. zip.Entries.Where(entry => IsGraph(NameOf(entry)))];
            if (graphs.Exists(entry => NameOf(entry) == "regulatoryGraph.ginml")) graphs.RemoveAll(entry => NameOf(entry) != "regulatoryGraph.ginml");
            if (graphs.Count == 0) return null;
            if (graphs is not [ZipArchiveEntry graph])
                throw new InputException($"{file}: the archive holds {graphs.Count} GINsim models. Unpack it, and give one of them.");

            string folder = graph.FullName[..^NameOf(graph).Length];
            long room = ModelLimits.FileBytes;
            Document? Open(ZipArchiveEntry? entry) => entry is null ? null : Unpack(entry, file, ref room);
            return GinsimReader.Read(Open(graph)!, Open(zip.GetEntry(folder + "initialState")), Open(zip.GetEntry(folder + "mutant")));
        }
        catch (Exception e) when (e is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw new InputException($"{file}: this is a zip archive or a workbook, but it is damaged or cut short. Download or save it again.", e);
        }
    }

    /// <summary>Early versions of GINsim call the model just "ginml". macOS adds a "._" twin of each file.</summary>
    private static bool IsGraph(string name) =>
        name == "ginml" || (name.EndsWith(".ginml", StringComparison.OrdinalIgnoreCase) && !name.StartsWith("._", StringComparison.Ordinal));

    private static string NameOf(ZipArchiveEntry entry) => entry.FullName[(entry.FullName.AsSpan().LastIndexOfAny('/', '\\') + 1)..];

    /// <summary>No more is unpacked than the entry declares, and the entries share one limit.</summary>
    private static Document Unpack(ZipArchiveEntry entry, string file, ref long room)
    {
        if (entry.IsEncrypted) throw new InputException($"{file}: the archive has a password. Save a copy without one.");
        if (entry.Length < 0 || entry.Length > room)
            throw new InputException($"{file}: unpacked, the model is larger than the limit of {ModelLimits.FileBytes >> 20} MB.");
        room -= entry.Length;

        var bytes = new byte[entry.Length];
        using (Stream stream = entry.Open()) stream.ReadExactly(bytes);
        if (Crc32(bytes) != entry.Crc32) throw new InvalidDataException("The checksum differs.");
        string name = $"{file} ({string.Concat(NameOf(entry).Where(c => !char.IsControl(c)))})";
        return new(TextFile.FromBytes(bytes, name), name);
    }

    /// <summary>ZipArchive does not compare checksums, and one damaged digit would be another model.</summary>
    private static uint Crc32(byte[] bytes)
    {
        const uint Polynomial = 0xEDB88320;
        uint crc = uint.MaxValue;
        foreach (byte next in bytes)
        {
            crc ^= next;
            for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (Polynomial * (crc & 1));
        }
        return ~crc;
    }
}
