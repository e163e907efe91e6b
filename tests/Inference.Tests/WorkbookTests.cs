using System.IO.Compression;
using System.Text.RegularExpressions;
using PbnStac.Inference.Tables;
using PbnStac.Models;

namespace PbnStac.Inference.Tests;

/// <summary>One small .xlsx workbook, in the forms that programs write.</summary>
public sealed partial class WorkbookTests : IDisposable
{
    private const string Schemas = "http://schemas.openxmlformats.org", Main = $"{Schemas}/spreadsheetml/2006/main",
        Links = $"{Schemas}/officeDocument/2006/relationships", Types = "application/vnd.openxmlformats-officedocument.spreadsheetml";

    private const string Expected = "1: gene,a,b,c|2: x,1,,3|4: 2021-03-01,1.5,,6";

    private static readonly Dictionary<string, string> Parts = new()
    {
        ["[Content_Types].xml"] = $"<Types xmlns='{Schemas}/package/2006/content-types'>"
            + "<Default Extension='rels' ContentType='application/vnd.openxmlformats-package.relationships+xml'/>"
            + $"<Override PartName='/xl/workbook.xml' ContentType='{Types}.sheet.main+xml'/>"
            + $"<Override PartName='/xl/worksheets/data.xml' ContentType='{Types}.worksheet+xml'/>"
            + $"<Override PartName='/xl/sharedStrings.xml' ContentType='{Types}.sharedStrings+xml'/>"
            + $"<Override PartName='/xl/styles.xml' ContentType='{Types}.styles+xml'/></Types>",
        ["_rels/.rels"] = Relationships(("officeDocument", "xl/workbook.xml")),
        ["xl/_rels/workbook.xml.rels"] =
            Relationships(("worksheet", "worksheets/data.xml"), ("sharedStrings", "sharedStrings.xml"), ("styles", "styles.xml")),
        ["xl/workbook.xml"] =
            $"<workbook xmlns='{Main}' xmlns:r='{Links}'><sheets><sheet name='S' sheetId='1' r:id='worksheet'/></sheets></workbook>",
        ["xl/sharedStrings.xml"] = $"<sst xmlns='{Main}'><si><r><t>ge</t></r><r><t>ne</t></r><rPh><t>z</t></rPh></si><si><t>a</t></si></sst>",
        ["xl/styles.xml"] = $"<styleSheet xmlns='{Main}'><numFmts><numFmt numFmtId='164' formatCode='[Red]0.0 \"days\"'/></numFmts>"
            + "<cellXfs><xf numFmtId='0'/><xf numFmtId='16'/><xf numFmtId='164'/></cellXfs></styleSheet>",
        ["xl/worksheets/data.xml"] = $"<worksheet xmlns='{Main}'><dimension ref='A1:D4'/><sheetData>"
            + "<row r='1'><c r='A1' t='s'><v>0</v></c><c r='B1' t='s'><v>1</v></c><c t='str'><v>b</v></c><c t='inlineStr'><is><t>c</t></is></c></row>"
            + "<row><c r='A2' t='str'><v>x</v></c><c r='B2'><v>1.0</v></c><c r='D2'><f>1+2</f><v>3</v></c></row><row r='3'/>"
            + "<row r='4'><c r='A4' s='1'><v>44256</v></c><c r='B4' s='2'><v>15E-1</v></c><c r='C4' t='e'><v>#N/A</v></c><c r='D4'><v>6</v></c></row>"
            + "</sheetData></worksheet>",
    };

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("as Excel writes it")]
    [InlineData("strict")]
    [InlineData("a column with no width")]
    [InlineData("lower-case references")]
    [InlineData("a wrong dimension")]
    [InlineData("indented")]
    public void Every_cell_keeps_its_place(string form)
    {
        string Rewrite(string xml) => form switch
        {
            "strict" => xml.Replace(Main, "http://purl.oclc.org/ooxml/spreadsheetml/main")
                .Replace(Links, "http://purl.oclc.org/ooxml/officeDocument/relationships"),
            "a column with no width" => xml.Replace("<sheetData>", "<cols><col min='1' max='2' style='0'/></cols><sheetData>"),
            "lower-case references" => Reference().Replace(xml, match => match.Value.ToLowerInvariant()),
            "a wrong dimension" => xml.Replace("A1:D4", "A1"),
            "indented" => xml.Replace("><", ">\r\n  <"),
            _ => xml,
        };
        Assert.Equal(Expected, Read(Zip(Parts, Rewrite)));
        Assert.Equal(Expected, Read(Zip(Parts.Where(part => part.Key.StartsWith("xl/", StringComparison.Ordinal)), Rewrite)));
    }

    [Fact]
    public void A_damaged_workbook_is_read_or_refused_but_never_crashes()
    {
        int refused = 0;
        for (int seed = 0; seed < 400; seed++)
        {
            var random = new Random(seed);
            string victim = Parts.Values.ElementAt(random.Next(Parts.Count));
            string[] pieces = victim.Split('\'', '>');
            string piece = pieces[random.Next(pieces.Length - 1)],
                oddity = random.GetItems(["", "-1", "99999999999", "ZZZZZ9", "s", "<", ".."], 1)[0];
            byte[] bytes = Zip(Parts, xml => xml == victim && piece.Length > 0 ? xml.Replace(piece, oddity) : xml);
            if (seed % 4 == 0) random.NextBytes(bytes.AsSpan(random.Next(4, bytes.Length - 2), 2));
            if (Record.Exception(() => Read(bytes)) is not { } failure) continue;
            Assert.True(failure is InputException, failure.ToString());
            refused++;
        }
        Assert.InRange(refused, 40, 390);
    }

    private static string Relationships(params (string Type, string Target)[] links) =>
        $"<Relationships xmlns='{Schemas}/package/2006/relationships'>"
        + string.Concat(links.Select(link => $"<Relationship Id='{link.Type}' Type='{Links}/{link.Type}' Target='{link.Target}'/>"))
        + "</Relationships>";

    private static byte[] Zip(IEnumerable<KeyValuePair<string, string>> parts, Func<string, string> rewrite)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, string xml) in parts)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(rewrite(xml));
            }
        }
        return bytes.ToArray();
    }

    private string Read(byte[] workbook)
    {
        File.WriteAllBytes(folder.PathOf("book.xlsx"), workbook);
        return string.Join('|', SheetFile.Open(folder.PathOf("book.xlsx"), new()).Rows.Select(row => $"{row.Line}: {string.Join(',', row.Cells)}"));
    }

    [GeneratedRegex("'[A-D][1-4]'")]
    private static partial Regex Reference();
}
