using System.Buffers;

namespace PbnStac.Models.Formats;

/// <summary>The layouts that are read.</summary>
internal enum ModelFormat { Unknown, BoolNet, Sbml, Ginsim, Cnet, Aeon, BooleanNet, Equations, Ispl, Assa, AssaTables, MaBoss }

/// <summary>Tells a model's format from its content, because extensions mislead.</summary>
/// <remarks>
/// A line that only one format has decides. Otherwise the lines vote, so that a slip in one of them is reported by the right reader.
/// </remarks>
internal static class FormatDetector
{
    private const int LinesExamined = 1000, LongestHeader = 1000;

    private static readonly SearchValues<char> OfNumbers = SearchValues.Create("0123456789.,;\t eE-");

    /// <exception cref="InputException">It is a format that is known, and not read.</exception>
    public static ModelFormat Detect(string text, string file)
    {
        if (text.AsSpan().TrimStart().StartsWith('<')) return XmlPart.RootName(text) == "gxl" ? ModelFormat.Ginsim : ModelFormat.Sbml;
        ForeignFormats.Refuse(text, file);
        ModelFormat format = OfLines(text, file);
        return format == ModelFormat.BooleanNet && !BooleanNetReader.Recognises(text) ? ModelFormat.Equations : format;
    }

    private static ModelFormat OfLines(string text, string file)
    {
        ModelFormat named = ByExtension(file);
        var votes = new int[(int)ModelFormat.MaBoss + 1];
        int examined = 0;
        bool inComment = false, afterNode = false;
        foreach (Line line in Line.Of(text))
        {
            ReadOnlySpan<char> content = WithoutComments(line.Text, ref inComment);
            if (content.IsEmpty) continue;
            if (content.Length < LongestHeader && named != ModelFormat.MaBoss && BoolNetRow.IsHeader(BoolNetRow.Cells(content.ToString())))
                return ModelFormat.BoolNet;

            ReadOnlySpan<char> word = Word(content, out ReadOnlySpan<char> rest);
            bool isNode = word.Equals("node", StringComparison.OrdinalIgnoreCase) && !Word(rest, out _).IsEmpty;
            if ((isNode && rest.Contains('{')) || (afterNode && content[0] == '{')) return ModelFormat.MaBoss;
            if (word is "Agent" && !Word(rest, out _).IsEmpty && text.Contains("Vars", StringComparison.Ordinal)) return ModelFormat.Ispl;
            if (content is ['.', 'v' or 'n', ' ' or '\t', ..]) return ModelFormat.Cnet;
            if (content is "nodeNames" or "endNodeNames" or "endNode") return ModelFormat.Assa;
            afterNode = isNode;
            votes[(int)Vote(content, word, rest)]++;
            if (++examined == LinesExamined) break;
        }

        ModelFormat best = ModelFormat.Unknown;
        votes[(int)best] = 0;

        // Statements that end in a semicolon are also those of MaBoSS and ISPL, so they count only where nothing else does.
        if (votes[(int)ModelFormat.Equations] < examined || named != ModelFormat.Unknown) votes[(int)ModelFormat.Equations] = 0;
        for (int format = 1; format < votes.Length; format++)
            if (votes[format] > votes[(int)best]) best = (ModelFormat)format;
        // MaBoSS takes 'gene, rule' too.
        bool isMaBoss = best == ModelFormat.BoolNet && named != ModelFormat.BoolNet
            && (votes[(int)ModelFormat.MaBoss] > 0 || (named == ModelFormat.MaBoss && !MayBeBoolNet(text)));
        return isMaBoss ? ModelFormat.MaBoss : best != ModelFormat.Unknown ? best : named;
    }

    private static bool MayBeBoolNet(string text) =>
        !text.AsSpan().ContainsAny("$^?/{") && !text.Contains(" xor ", StringComparison.OrdinalIgnoreCase);

    /// <summary>What an extension stands for, where that is one format.</summary>
    private static ModelFormat ByExtension(string file) => Path.GetExtension(file).ToLowerInvariant() switch
    {
        ".bnet" or ".bn" => ModelFormat.BoolNet,
        ".sbml" or ".xml" => ModelFormat.Sbml,
        ".ginml" => ModelFormat.Ginsim,
        ".cnet" => ModelFormat.Cnet,
        ".aeon" => ModelFormat.Aeon,
        ".booleannet" => ModelFormat.BooleanNet,
        ".ispl" => ModelFormat.Ispl,
        ".pbn" or ".assa" => ModelFormat.Assa,
        ".bnd" => ModelFormat.MaBoss,
        _ => ModelFormat.Unknown,
    };

    private static ModelFormat Vote(ReadOnlySpan<char> line, ReadOnlySpan<char> word, ReadOnlySpan<char> rest)
    {
        if (word.IsEmpty) return line[0] == '$' && line.Contains(':') ? ModelFormat.Aeon : line[0] == '"' ? ModelFormat.BoolNet : ModelFormat.Unknown;
        bool isNumber = !word.ContainsAnyExceptInRange('0', '9');
        return rest switch
        {
            _ when AfterName(line) is { Length: > 0 } after && after.Length < rest.Length && after[0] is ',' or ';' or '\t'
                && line.ContainsAnyExcept(OfNumbers) => ModelFormat.BoolNet,
            ['-', '>' or '|' or '?', ..] => ModelFormat.Aeon,
            ['=', ..] when word is "type" or "n" or "perturbation" && !line.ContainsAny("TFR(")
                && !rest[1..].Trim().ContainsAny(" &|!") => ModelFormat.Assa,
            [] or [>= '0' and <= '9' or '.', ..] when isNumber => ModelFormat.AssaTables,
            [':', '=', ..] or ['<', '-', ..] or ['←', ..] => ModelFormat.BooleanNet,
            [':', ..] => isNumber ? ModelFormat.BooleanNet : ModelFormat.MaBoss,
            [',' or ';', ..] => ModelFormat.BoolNet,
            _ when rest.Contains('=') => rest.EndsWith(';') ? ModelFormat.Equations : ModelFormat.BooleanNet,
            _ => line[word.Length..] is ['\t', ..] ? ModelFormat.BoolNet : ModelFormat.Unknown,
        };
    }

    /// <summary>What follows a name that may hold symbols, as IL-2 does.</summary>
    private static ReadOnlySpan<char> AfterName(ReadOnlySpan<char> line)
    {
        int length = 0;
        while (length < line.Length && BoolNetReader.Syntax.IsNameCharacter(line[length])) length++;
        return line[length..].TrimStart(' ');
    }

    private static ReadOnlySpan<char> Word(ReadOnlySpan<char> text, out ReadOnlySpan<char> rest)
    {
        int length = 0;
        while (length < text.Length && (char.IsLetterOrDigit(text[length]) || text[length] == '_')) length++;
        rest = text[length..].TrimStart();
        return text[..length];
    }

    /// <summary>Leaves out the comments of every format, where they start a line.</summary>
    private static ReadOnlySpan<char> WithoutComments(ReadOnlySpan<char> line, ref bool inComment)
    {
        while (inComment || line.StartsWith("/*"))
        {
            int end = line.IndexOf("*/");
            inComment = end < 0;
            if (inComment) return [];
            line = line[(end + 2)..].TrimStart();
        }
        return line is ['#', ..] or ['/', '/', ..] or ['-', '-', ..] ? [] : line;
    }
}
