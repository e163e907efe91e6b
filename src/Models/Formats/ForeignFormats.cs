using System.Text.RegularExpressions;

namespace PbnStac.Models.Formats;

/// <summary>Knows formats that are not read, so that they are refused by name and with a way to convert them.</summary>
internal static partial class ForeignFormats
{
    public const string Wiring = "this is a wiring diagram: it says which gene acts on which, but has no rules. "
        + "Write one rule a gene, such as 'Gata, Epo & !Spi', or fit rules to expression data with 'pbnstac infer'.";

    public const string Reactions = "CaSQ converts a CellDesigner or SBGN-ML map to SBML-qual: casq MAP model.sbml";

    private const int LinesExamined = 200, LongestExamined = 10_000;

    private const string Bma = "this is a BioModelAnalyzer (BMA) model, which is not read. "
        + "The library biodivine-lib-io-bma converts it to a Boolean network, which can be saved as AEON or SBML-qual.";

    private const string Export = "which is not read. Export the model as SBML-qual from the program in which it was built.";

    /// <summary>Why XML with this root is not read.</summary>
    public static string OfXml(string root) => root switch
    {
        "sbgn" => $"this is an SBGN-ML map, which has no rules. {Reactions}",
        "graphml" or "graph" or "gexf" or "pathway" or "Pathway" => $"in XML such as GraphML, XGMML, KGML or GPML, {Wiring}",
        "AnalysisInput" or "Model" => Bma,
        "pnml" => $"this is a Petri net (PNML), {Export}",
        "RDF" => $"this is RDF, such as BioPAX, {Export}",
        "html" => "this is a web page, not SBML or another model. Download the raw file instead.",
        _ => $"this is XML, but not SBML or GINML: its root element is {Excerpt.Quote(root)}. Export the model as SBML-qual.",
    };

    /// <exception cref="InputException">The text is in a format that is known, and not read.</exception>
    public static void Refuse(string text, string file)
    {
        List<Line> lines = [.. Line.Of(text).Where(line => line.Text is not (['#', ..] or ['/', '/', ..] or ['-', '-', ..])).Take(LinesExamined)];
        if (lines.Count > 0 && Recognise([.. lines.Select(line => line.Text[..Math.Min(line.Text.Length, LongestExamined)])], file) is string cause)
            throw InputException.At(file, lines[0].Number, cause);
    }

    /// <summary>Whether two column titles are those of a list of edges.</summary>
    private static bool IsEdgeHeader(string first, string second) => SourceTitle().IsMatch(first) && TargetTitle().IsMatch(second);

    private static string? Recognise(List<string> lines, string file)
    {
        string extension = Path.GetExtension(file).ToLowerInvariant();
        if (Json().IsMatch(string.Concat(lines.Take(2))))
            return lines.Exists(line => line.Contains("RangeFrom", StringComparison.OrdinalIgnoreCase)) ? Bma : $"this is JSON, {Export}";
        if (lines[0].StartsWith("MODULE ", StringComparison.Ordinal) && !lines[0].Contains('=')) return $"this is a NuSMV model, {Export}";
        if (Dot().IsMatch(lines[0])) return $"in Graphviz's DOT or in GML, {Wiring}";
        if (lines.TrueForAll(Arrow().IsMatch) && (extension == ".net" || lines.Exists(line => line.AsSpan().ContainsAny('&', '^'))))
            return "this is a boolSim (SQUAD) model, which is not read. bioLQM converts it: bioLQM -if boolsim MODEL model.sbml";
        if (lines.TrueForAll(Reaction().IsMatch) && lines.Exists(line => line.AsSpan(0, line.IndexOf('=')).Trim().TrimEnd('+').ContainsAny('+', '!')))
            return $"this is a list of reactions, as CellNetAnalyzer and CellNOpt write it, {Export}";
        if (lines.Exists(line => LevelRule().IsMatch(line)))
            return "this is bioLQM's multi-valued text (mnet), which is not read. bioLQM converts it: bioLQM -if mnet MODEL model.sbml";
        return OfTable([.. lines.Select(Cells).Where(cells => cells.Length > 0)], extension);
    }

    private static string? OfTable(List<string[]> rows, string extension)
    {
        if (rows.Count == 0 || rows.Exists(row => BoolNetRow.IsHeader([.. row]))) return null;
        List<string[]> body = rows[1..];
        if (body.Count > 1 && rows[0].Length > 1 && rows[0].Any(title => title.Any(char.IsLetter))
            && body.TrueForAll(row => row.Length == rows[0].Length && row.All(cell => cell is "0" or "1")))
            return "this is a truth table, such as Cell Collective exports for each gene, or a table of states. Neither is read. "
                + "Export the whole model as SBML-qual, or write one rule a gene, such as 'Gata, Epo & !Spi'.";

        // Anything with an operator, or in the syntax of another format, is for a reader to judge.
        if (rows.Exists(row => row.Any(Operator().IsMatch))) return null;
        bool hasHeader = rows[0].Any(first => rows[0].Any(second => first != second && IsEdgeHeader(first, second)));
        bool HasSigns(int column) => body.Count > 0 && body.TrueForAll(row => row.Length > 2 && Sign().IsMatch(row[column]));

        // A third column of ones may be probabilities, and arrows alone are AEON's regulations.
        bool isSigned = (HasSigns(1) && !rows.TrueForAll(row => row is [_, "->" or "-|", _] or [_, "1" or "0", _] or ["1", ..]))
            || (HasSigns(2) && body.Exists(row => row[2] != "1" && row[2] != "2"));
        return hasHeader || isSigned || extension == ".sif" ? Wiring : null;
    }

    private static string[] Cells(string line) =>
        [.. line.Split(line.AsSpan().ContainsAny(",;\t") ? [',', ';', '\t'] : [' ']).Select(cell => cell.Trim().Trim('"')).Where(cell => cell != "")];

    [GeneratedRegex("""^(\{\s*["}]|\[\s*[{"\[])""")]
    private static partial Regex Json();

    [GeneratedRegex(@"^(strict\s+)?(di)?graph(\s+\S+)?\s*[{\[]")]
    private static partial Regex Dot();

    [GeneratedRegex(@"^[^$=,>]+-[>|]\s*[^\s?]+$")]
    private static partial Regex Arrow();

    [GeneratedRegex(@"^[^=*,]*=\s*[\w.-]+$")]
    private static partial Regex Reaction();

    [GeneratedRegex(@"^\w+:[0-9]\s*<-")]
    private static partial Regex LevelRule();

    [GeneratedRegex(@"[&!~=$({*]|(?<!-)\||(^|\s)(and|or|not)(\s|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Operator();

    [GeneratedRegex("^(sources?|src|from|regulators?|tf|gene ?_?[1a]|node ?_?[1a])([ _.]?(gene|node|name|id|genesymbol))?$", RegexOptions.IgnoreCase)]
    private static partial Regex SourceTitle();

    [GeneratedRegex("^(targets?|tgt|to|gene ?_?[2b]|node ?_?[2b])([ _.]?(gene|node|name|id|genesymbol))?$", RegexOptions.IgnoreCase)]
    private static partial Regex TargetTitle();

    [GeneratedRegex(@"^([+-]?1|2|[+-]|-+[>|]|p[pd]|(activat|inhibit|repress|stimulat|positiv|negativ|(up|down)-?regulat)[a-z]*)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Sign();
}
