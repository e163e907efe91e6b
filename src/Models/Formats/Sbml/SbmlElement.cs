using System.Text;
using System.Xml;

namespace PbnStac.Models.Formats;

/// <summary>An element of an SBML document, without notes, annotations or the content of other packages.</summary>
/// <remarks>LINQ to XML would keep those, knows no limit of depth, and walks some trees by recursion.</remarks>
internal sealed class SbmlElement
{
    public const string Qual = "http://www.sbml.org/sbml/level3/version1/qual/version1";

    private readonly List<(string Name, string Value)> attributes = [];
    private StringBuilder? text;

    private SbmlElement(XmlReader reader)
    {
        (Name, IsQual, Line) = (reader.LocalName, reader.NamespaceURI == Qual, ((IXmlLineInfo)reader).LineNumber);
        // Some programs leave the prefix off attributes; one with it goes first.
        while (reader.MoveToNextAttribute())
            if (reader.NamespaceURI is Qual or "")
                attributes.Insert(reader.NamespaceURI == Qual ? 0 : attributes.Count, (reader.LocalName, reader.Value));
        reader.MoveToElement();
    }

    public string Name { get; }

    public bool IsQual { get; }

    public int Line { get; }

    public List<SbmlElement> Children { get; } = [];

    public string Text => text?.ToString().Trim() ?? "";

    /// <summary>An attribute's trimmed value, or null.</summary>
    public string? this[string attribute] => attributes.Find(pair => pair.Name == attribute).Value?.Trim();

    /// <summary>The document's root.</summary>
    public static SbmlElement Parse(string document, ModelBuilder model)
    {
        // XML allows nothing before its declaration, but pasted files have blank lines there.
        string trimmed = document.TrimStart();
        int skippedLines = document.AsSpan(0, document.Length - trimmed.Length).Count('\n');
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreWhitespace = true,
            LineNumberOffset = skippedLines
        };
        try
        {
            using var reader = XmlReader.Create(new StringReader(trimmed), settings);
            return ReadTree(reader, model);
        }
        catch (XmlException e)
        {
            string cause = string.Concat(e.Message.Take(300).Select(c => char.IsControl(c) ? ' ' : c));
            throw model.Error(Math.Max(e.LineNumber, 1), $"the XML is not well formed. {cause}");
        }
    }

    private static SbmlElement ReadTree(XmlReader reader, ModelBuilder model)
    {
        // The open elements by depth; null from where a part is skipped.
        var path = new List<SbmlElement?>();
        while (reader.Read())
        {
            int depth = reader.Depth;
            if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA && path[depth - 1] is { } holder)
                (holder.text ??= new()).Append(reader.Value);
            if (reader.NodeType != XmlNodeType.Element) continue;
            if (depth >= ModelLimits.Nesting) throw model.Error(((IXmlLineInfo)reader).LineNumber, ModelLimits.TooDeep);
            path.RemoveRange(depth, path.Count - depth);
            bool skipped = depth > 0
                && (path[^1] is null || reader.LocalName is "notes" or "annotation" or "annotation-xml" || (depth == 3 && !path[^1]!.IsQual));
            path.Add(skipped ? null : new SbmlElement(reader));
            if (depth > 0 && !skipped) path[^2]!.Children.Add(path[^1]!);
        }
        return path[0]!;
    }
}
