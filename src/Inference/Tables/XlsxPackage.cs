using System.IO.Compression;
using System.Security;

namespace PbnStac.Inference.Tables;

/// <summary>Supplies the table of contents that simple exporters leave out of a workbook, and that the Open XML SDK insists on.</summary>
internal static class XlsxPackage
{
    private const string Schemas = "http://schemas.openxmlformats.org", ContentTypes = "[Content_Types].xml", RootLinks = "_rels/.rels";
    private const string Spreadsheet = "application/vnd.openxmlformats-officedocument.spreadsheetml";

    /// <summary>The stream itself if nothing is missing, else a completed copy in memory.</summary>
    public static Stream Complete(Stream stream)
    {
        List<string> parts;
        using (var original = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
            parts = [.. original.Entries.Select(entry => entry.FullName)];
        stream.Position = 0;
        bool Lacks(string part) => !parts.Contains(part, StringComparer.OrdinalIgnoreCase);
        if (!Lacks(ContentTypes) && !Lacks(RootLinks)) return stream;

        var copy = new MemoryStream();
        stream.CopyTo(copy);
        using (var zip = new ZipArchive(copy, ZipArchiveMode.Update, leaveOpen: true))
        {
            if (Lacks(ContentTypes))
                Add(zip, ContentTypes, $"<Types xmlns='{Schemas}/package/2006/content-types'>{string.Concat(parts.Select(TypeOf))}"
                    + "<Default Extension='rels' ContentType='application/vnd.openxmlformats-package.relationships+xml'/></Types>");
            if (Lacks(RootLinks))
                Add(zip, RootLinks, $"<Relationships xmlns='{Schemas}/package/2006/relationships'><Relationship Id='book' "
                    + $"Type='{Links(zip)}/officeDocument' Target='xl/workbook.xml'/></Relationships>");
        }
        copy.Position = 0;
        return copy;
    }

    /// <summary>The SDK knows a Strict workbook by the types of its links.</summary>
    private static string Links(ZipArchive zip)
    {
        const string Strict = "http://purl.oclc.org/ooxml/officeDocument/relationships";
        using var reader = new StreamReader(zip.GetEntry("xl/_rels/workbook.xml.rels")?.Open() ?? Stream.Null);
        return reader.ReadToEnd().Contains(Strict, StringComparison.Ordinal) ? Strict : $"{Schemas}/officeDocument/2006/relationships";
    }

    private static string TypeOf(string part)
    {
        string? type = part.ToLowerInvariant().Split('/') switch
        {
            ["xl", "workbook.xml"] => "sheet.main",
            ["xl", "sharedstrings.xml"] => "sharedStrings",
            ["xl", "styles.xml"] => "styles",
            ["xl", "worksheets", [_, ..]] => "worksheet",
            _ => null,
        };
        return type is null ? "" : $"<Override PartName='/{SecurityElement.Escape(part)}' ContentType='{Spreadsheet}.{type}+xml'/>";
    }

    private static void Add(ZipArchive zip, string name, string xml)
    {
        using var writer = new StreamWriter(zip.CreateEntry(name).Open());
        writer.Write(xml);
    }
}
