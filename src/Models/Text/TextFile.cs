using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace PbnStac.Models.Text;

/// <summary>The one place that turns a user's file into text.</summary>
internal static class TextFile
{
    /// <summary>The file's text, with no byte-order mark and every line end as <c>\n</c>.</summary>
    /// <exception cref="InputException">It is missing, unreadable, empty, too large or not text.</exception>
    public static string Read(string path, long maxBytes) => NotEmpty(ReadOrEmpty(path, maxBytes), path);

    public static string NotEmpty(string text, string path) =>
        string.IsNullOrWhiteSpace(text) ? throw new InputException($"{path}: the file is empty.") : text;

    /// <summary>As <see cref="Read"/>, for a file that may hold nothing.</summary>
    public static string ReadOrEmpty(string path, long maxBytes) => FromBytes(ReadBytes(path, maxBytes), path);

    public static bool IsZip(ReadOnlySpan<byte> bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    /// <summary>The text of a file's bytes, as <see cref="ReadOrEmpty"/> gives it.</summary>
    public static string FromBytes(ReadOnlySpan<byte> bytes, string path)
    {
        if (IsZip(bytes) || bytes is [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x1F, 0x8B, ..] || bytes.StartsWith("%PDF-"u8))
            throw new InputException($"{path}: this is an archive, a workbook or a document, not a text file. Unpack it, or save it as text.");
        string text = Normalize(Decode(bytes));
        int control = text.AsSpan().IndexOfAnyInRange('\0', '\b');
        return control < 0 ? text : throw InputException.At(path, LineAt(text, control), "this is binary data, not text.");
    }

    /// <summary>Drops byte-order marks and DOS's end-of-file mark, and makes every line end <c>\n</c>.</summary>
    public static string Normalize(string text) =>
        text.Replace("\uFEFF", "").Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n').TrimEnd('\u001A');

    /// <summary>The line, counted from 1, that holds a position.</summary>
    public static int LineAt(ReadOnlySpan<char> text, int position) => 1 + text[..position].Count('\n');

    /// <exception cref="InputException">The file is missing, unreadable or too large.</exception>
    public static ArraySegment<byte> ReadBytes(string path, long maxBytes)
    {
        if (path.Length == 0) throw new InputException("The file name is empty.");
        if (Directory.Exists(path)) throw new InputException($"{path}: this is a folder, not a file.");
        maxBytes = Math.Min(maxBytes, 1_000_000_000); // The longest string that .NET holds is a little longer.
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            long expected = stream.CanSeek ? stream.Length : 0;
            if (expected > maxBytes) throw TooLarge(path, maxBytes);
            // A pipe has no length, so the limit is checked while reading too.
            var bytes = new byte[Math.Max(expected + 1, 4096)];
            int length = 0;
            while (stream.Read(bytes.AsSpan(length)) is > 0 and int count)
            {
                length += count;
                if (length > maxBytes) throw TooLarge(path, maxBytes);
                if (length == bytes.Length) Array.Resize(ref bytes, (int)Math.Min(2L * length, maxBytes + 1));
            }
            return new(bytes, 0, length);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(e switch
            {
                FileNotFoundException or DirectoryNotFoundException => $"{path}: there is no such file.",
                UnauthorizedAccessException => $"{path}: you have no permission to read this file.",
                _ => $"{path}: the file cannot be read. {e.Message}",
            }, e);
        }
    }

    public static InputException TooLarge(string path, long maxBytes) =>
        new($"{path}: the file is larger than the limit of {(maxBytes >= 1 << 20 ? $"{maxBytes >> 20} MB" : $"{maxBytes} bytes")}.");

    private static string Decode(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => DecodeNarrow(bytes[3..]),
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32.GetString(bytes),
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false).GetString(bytes),
        [0xFF, 0xFE, ..] => Encoding.Unicode.GetString(bytes),
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode.GetString(bytes),
        _ => UnmarkedUtf16(bytes)?.GetString(bytes) ?? DecodeNarrow(bytes),
    };

    /// <summary>Models and tables are mostly ASCII, which in UTF-16 has a zero in every other byte.</summary>
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> head = bytes[..Math.Min(bytes.Length, 4096)];
        if (bytes.Length % 2 != 0 || !head.Contains((byte)0)) return null;
        int surplusOfOdd = 0;
        for (int i = 0; i < head.Length; i++)
            if (head[i] == 0) surplusOfOdd += i % 2 == 1 ? 1 : -1;
        return Math.Abs(surplusOfOdd) * 8 < head.Length ? null : surplusOfOdd > 0 ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private static string DecodeNarrow(ReadOnlySpan<byte> bytes) => Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : DecodeLegacy(bytes);

    /// <summary>
    /// Windows-1252, unless the text is mainly UTF-8 and only stray bytes are not. A method of its own, so that code pages load only when needed.
    /// </summary>
    private static string DecodeLegacy(ReadOnlySpan<byte> bytes)
    {
        string legacy = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);
        var mixed = new StringBuilder(bytes.Length);
        int surplusOfUtf8 = 0;
        for (int i = 0, length; i < bytes.Length; i += length)
        {
            bool valid = Rune.DecodeFromUtf8(bytes[i..], out Rune rune, out length) == OperationStatus.Done;
            if (valid && length > 1) mixed.Append(rune.ToString());
            else mixed.Append(legacy, i, length);
            surplusOfUtf8 += !valid ? -1 : length > 1 ? 1 : 0;
        }
        return surplusOfUtf8 >= 0 ? mixed.ToString() : legacy;
    }
}
