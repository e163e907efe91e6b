using System.Globalization;
using System.Text;
using System.Xml;

namespace PbnStac.Models.Formats;

/// <summary>An element of an SBML or GINML document, without notes, annotations or the content of SBML's other packages.</summary>
/// <remarks>LINQ to XML would keep those, knows no limit of depth, and walks some trees by recursion.</remarks>
internal sealed class XmlPart
{
    public const string Qual = "http://www.sbml.org/sbml/level3/version1/qual/version1";

    private readonly List<(string Name, string Value)> attributes = [];
    private StringBuilder? text;

    private XmlPart(XmlReader reader)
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

    public List<XmlPart> Children { get; } = [];

    public string Text => text?.ToString().Trim() ?? "";

    /// <summary>An attribute's trimmed value, or null.</summary>
    public string? this[string attribute] => attributes.Find(pair => pair.Name == attribute).Value?.Trim();

    /// <summary>The items of an attribute that lists them with blanks between.</summary>
    public static string[] Words(string? list) => (list ?? "").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public List<XmlPart> Named(string name) => Children.FindAll(child => child.Name == name);

    /// <summary>An attribute that holds a level, or null.</summary>
    public int? Whole(string attribute, ModelBuilder model) =>
        this[attribute] is not string written ? null
        : int.TryParse(written, NumberStyles.Number & ~NumberStyles.AllowThousands, CultureInfo.InvariantCulture, out int level) && level >= 0 ? level
        : throw model.Error(Line, $"the {attribute} is {Excerpt.Quote(written)}, but must be a whole number from 0.");

    public string Required(string attribute, ModelBuilder model) =>
        this[attribute] is { Length: > 0 } value ? value : throw Missing(attribute, model);

    public InputException Missing(string attribute, ModelBuilder model) => model.Error(Line, $"this {Name} has no {attribute}.");

    /// <summary>The name of the document's root, or null if it is damaged before that.</summary>
    public static string? RootName(string document)
    {
        try
        {
            using XmlReader reader = Open(document);
            reader.MoveToContent();
            return reader.LocalName;
        }
        catch (XmlException)
        {
            return null;
        }
    }

    /// <summary>The document's root.</summary>
    public static XmlPart Parse(string document, ModelBuilder model)
    {
        try
        {
            using XmlReader reader = Open(document);
            return ReadTree(reader, model);
        }
        catch (XmlException e)
        {
            string cause = string.Concat(e.Message.Take(300).Select(c => char.IsControl(c) ? ' ' : c));
            throw model.Error(Math.Max(e.LineNumber, 1), $"the XML is not well formed. {cause}");
        }
    }

    private static XmlReader Open(string document)
    {
        // XML allows nothing before its declaration, but pasted files have blank lines there.
        string trimmed = document.TrimStart();
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreWhitespace = true,
            LineNumberOffset = document.AsSpan(0, document.Length - trimmed.Length).Count('\n'),
        };

        // GINsim uses this prefix without declaring it.
        var prefixes = new XmlNamespaceManager(new NameTable());
        prefixes.AddNamespace("xlink", "http://www.w3.org/1999/xlink");
        return XmlReader.Create(new StringReader(trimmed), settings, new XmlParserContext(null, prefixes, null, XmlSpace.None));
    }

    private static XmlPart ReadTree(XmlReader reader, ModelBuilder model)
    {
        // The open elements by depth; null from where a part is skipped.
        var path = new List<XmlPart?>();
        while (reader.Read())
        {
            int depth = reader.Depth;
            if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA && path[depth - 1] is { } holder)
                (holder.text ??= new()).Append(reader.Value);
            if (reader.NodeType != XmlNodeType.Element) continue;
            if (depth >= ModelLimits.Nesting) throw model.Error(((IXmlLineInfo)reader).LineNumber, ModelLimits.TooDeep);
            path.RemoveRange(depth, path.Count - depth);
            bool isOtherPackage = depth == 3 && path[0]!.Name == "sbml" && path[^1] is { IsQual: false };
            bool skipped = depth > 0 && (path[^1] is null || isOtherPackage || reader.LocalName is "notes" or "annotation" or "annotation-xml");
            path.Add(skipped ? null : new XmlPart(reader));
            if (depth > 0 && !skipped) path[^2]!.Children.Add(path[^1]!);
        }
        return path[0]!;
    }
}
