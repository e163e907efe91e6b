using System.Text;

namespace PbnStac.Models.Tests;

public sealed class ModelFileTests
{
    [Theory]
    [MemberData(nameof(Samples.Formats), MemberType = typeof(Samples))]
    public void Every_format_is_known_by_its_content_in_any_encoding(string format)
    {
        using var folder = new ScratchFolder();
        BooleanNetwork expected = ModelFile.Parse("x1, x0 & !x2\nx2, x0 | x1").Network;
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32,
            Encoding.Latin1, new UnicodeEncoding(false, false), new UnicodeEncoding(true, false)];
        foreach (string name in (string[])["m", "m.txt", "m.bnet", "m.xml", "m.bnd", "m.pbn"])
        {
            foreach ((Encoding encoding, string lineEnd) in encodings.SelectMany(
                _ => (string[])["\n", "\r\n", "\r", " \t\n\n"], (encoding, lineEnd) => (encoding, lineEnd)))
            {
                File.WriteAllText(folder.PathOf(name), Samples.ByFormat[format].Replace("\n", lineEnd), encoding);
                LoadedModel model = ModelFile.Load(folder.PathOf(name));
                Assert.Equal(format, model.Format);
                Checks.AssertEquivalent(expected, model.Network);
            }
        }
    }

    [Fact]
    public void What_is_no_model_file_is_refused()
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder.PathOf("image.bnet"), [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A, 0, 0, 0, 0x0D, 1]);
        File.WriteAllBytes(folder.PathOf("book.xlsx"), [0x50, 0x4B, 3, 4, 20, 0]);
        AssertRefused(folder.PathOf("missing.bnet"), "no such file");
        AssertRefused(folder.PathOf("missing/m.bnet"), "no such file");
        AssertRefused(folder.Root, "a folder");
        AssertRefused(folder.Write("empty.bnet", ""), "empty");
        AssertRefused(folder.Write("blank.bnet", "\uFEFF \r\n"), "empty");
        AssertRefused(folder.Write("comment.bnet", "# nothing"), "no genes");
        AssertRefused(folder.Write("letter.txt", "Dear colleague"), "The formats that are read");
        AssertRefused(folder.PathOf("image.bnet"), "binary");
        AssertRefused(folder.PathOf("book.xlsx"), "workbook");
        AssertRefused("", "name is empty");
    }

    [Fact]
    public void A_file_that_cannot_be_opened_is_refused()
    {
        using var folder = new ScratchFolder();
        using var holder = new FileStream(folder.Write("m.bnet", "A, B"), FileMode.Open, FileAccess.ReadWrite, FileShare.None);
        AssertRefused(folder.PathOf("m.bnet"), "cannot be read");
    }

    private static void AssertRefused(string path, string cause)
    {
        string message = Assert.Throws<InputException>(() => ModelFile.Load(path)).Message;
        Assert.StartsWith(path, message, StringComparison.Ordinal);
        Assert.Contains(cause, message[path.Length..], StringComparison.Ordinal);
    }
}
