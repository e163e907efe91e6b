using System.Text;
using PbnStac.Models.Text;

namespace PbnStac.Models.Tests;

public sealed class TextTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(new byte[] { 0x80, 0xE9, 0x0D, 0x0A, 0x93 }, "€é\n“")]
    [InlineData(new byte[] { 0xEF, 0xBB, 0xBF, 0xCE, 0xBA, 0x0D, 0x41 }, "κ\nA")]
    [InlineData(new byte[] { 0xCE, 0xBA, 0x20, 0xE9, 0x20, 0xCE, 0xB2 }, "κ é β")]
    [InlineData(new byte[] { 0x41, 0x00, 0xBA, 0x03 }, "Aκ")]
    [InlineData(new byte[] { 0x00, 0x41, 0x03, 0xBA }, "Aκ")]
    public void Text_is_decoded(byte[] bytes, string text)
    {
        File.WriteAllBytes(folder.PathOf("t"), bytes);
        Assert.Equal(text, TextFile.Read(folder.PathOf("t"), bytes.Length));
        Assert.Throws<InputException>(() => TextFile.Read(folder.PathOf("t"), bytes.Length - 1));
    }

    [Theory]
    [InlineData("gene,cost\r\n\r\n A , 1.5 \r\n,\r\n", ',', "1:gene|cost 3:A|1.5")]
    [InlineData("Smith, 2020\ngene;cost\nA;1,5\nB;2,5", ';', "1:Smith, 2020 2:gene|cost 3:A|1,5 4:B|2,5")]
    [InlineData("Title; more\nid,note,x\nA,a; b,1\nB,c; d,2", ',', "1:Title; more 2:id|note|x 3:A|a; b|1 4:B|c; d|2")]
    [InlineData("\tx\ty\nA, B\t\t1,5", '\t', "1:|x|y 2:A, B||1,5")]
    [InlineData("\"a;b\",\"c\"\"\nd\"\n5\" dish,e", ',', "1:a;b|c\"\nd 3:5\" dish|e")]
    [InlineData("sep=;\n1,5\n2,5", ';', "2:1,5 3:2,5")]
    [InlineData("A\nB", ',', "1:A 2:B")]
    public void Tables_are_read_as_spreadsheets_save_them(string text, char separator, string rows)
    {
        File.WriteAllText(folder.PathOf("t.csv"), text, Encoding.Unicode);
        Assert.Equal(rows,
            string.Join(' ', DelimitedText.Read(folder.PathOf("t.csv"), out char found).Select(row => $"{row.Line}:{string.Join('|', row.Cells)}")));
        Assert.Equal(separator, found);
    }

    [Fact]
    public void A_quote_that_would_hide_rows_is_refused() =>
        Assert.Contains("line 2: a cell opens with a quote",
            Assert.Throws<InputException>(() => DelimitedText.Read(folder.Write("t.csv", "a,b\n1,\"x\n2,3\n"), out _)).Message,
            StringComparison.Ordinal);

    [Theory]
    [InlineData("-1.5e2", ',', -150.0)]
    [InlineData("\u22121,5", '\t', -1.5)]
    [InlineData("0,123", ',', 0.123)]
    [InlineData("1,234", ';', 1.234)]
    [InlineData("1,234", '\t', null)]
    [InlineData("1.234,5", ';', null)]
    [InlineData("NaN", ',', null)]
    [InlineData("1e999", ',', null)]
    [InlineData("", ',', null)]
    public void Decimal_commas_are_taken_where_they_are_unambiguous(string cell, char separator, double? number) =>
        Assert.Equal(number, DelimitedText.TryNumber(cell, separator, out double value) ? value : null);

    [Fact]
    public void Writing_replaces_the_file_behind_a_link_and_keeps_its_mode()
    {
        if (OperatingSystem.IsWindows()) Assert.Skip("Needs Unix file modes.");
        else
        {
            string path = folder.Write("t", "a longer old text");
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
            File.CreateSymbolicLink(folder.PathOf("link"), "t");
            AtomicFile.Write(folder.PathOf("link"), "κ");
            Assert.Equal([0xCE, 0xBA], File.ReadAllBytes(path));
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(path));
            Assert.Equal(2, Directory.GetFiles(folder.Root).Length);
        }
    }

    [Fact]
    public void A_write_that_fails_says_why_and_leaves_nothing()
    {
        Assert.Contains("folder does not exist", Assert.Throws<InputException>(() => AtomicFile.Write(folder.PathOf("missing/t"), "x")).Message,
            StringComparison.Ordinal);
        Assert.Contains("is a folder", Assert.Throws<InputException>(() => AtomicFile.Write(folder.Root, "x")).Message, StringComparison.Ordinal);
        Assert.Contains("cannot be written", Assert.Throws<InputException>(() => AtomicFile.Write(folder.PathOf(new string('t', 300)), "x")).Message,
            StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }
}
