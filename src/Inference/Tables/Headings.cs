using System.Text.RegularExpressions;

namespace PbnStac.Inference.Tables;

/// <summary>What the words that people put over columns and before rows say about them.</summary>
internal static partial class Headings
{
    /// <summary>Whether it can stand over a column of gene ids or of sample names.</summary>
    public static bool IsCorner(string heading) =>
        !heading.Any(char.IsAsciiDigit) && (OfGenes(heading) || OfSamples(heading) || Words(heading) is "id" or "name");

    public static bool OfGenes(string heading) => GeneWord().IsMatch(Words(heading));

    public static bool OfSamples(string heading) => SampleWord().IsMatch(Words(heading));

    /// <summary>Whether numbers under it describe or sum up the data and are no part of it.</summary>
    public static bool IsAnnotation(string heading) => AnnotationWords().IsMatch(Words(heading));

    /// <summary>How good a source of gene names the column is, 0 being best; null if it is none.</summary>
    public static int? RankAsNames(string heading) => Words(heading) switch
    {
        string words when words.Contains("symbol", StringComparison.Ordinal) => 0,
        "gene" or "gene name" or "genename" or "name" or "external gene name" => 1,
        string words when words.Split(' ').Any(word => word is "title" or "description") => 2,
        _ => null,
    };

    /// <summary>What numbered labels such as S1, S2, S3 start with; null if they are not such a series.</summary>
    public static string? SeriesStem(IReadOnlyList<string> labels) => labels
        .Select(label => Numbered().Match(label)).Where(match => match.Success).CountBy(match => Words(match.Groups["stem"].Value))
        .Where(stem => stem.Value >= 3 && stem.Value * 5 >= labels.Count * 4).Select(stem => stem.Key).FirstOrDefault();

    private static string Words(string heading) => Gaps().Replace(heading, " ").Trim().ToLowerInvariant();

    [GeneratedRegex(@"[\W_]+")]
    private static partial Regex Gaps();

    [GeneratedRegex(@"^(?<stem>\D+)\d+$")]
    private static partial Regex Numbered();

    [GeneratedRegex(@"\b(gene|probe|probeset|symbol|clone|transcript|feature|protein|ensembl|ensg|ensmusg|entrez|orf|id ref)(s|id|name|symbol)?\b")]
    private static partial Regex GeneWord();

    [GeneratedRegex(@"\b(sample|cell|barcode|patient|subject|donor|condition|array|experiment|time|timepoint|replicate|gsm|srr)(s|id|name)?\b")]
    private static partial Regex SampleWord();

    [GeneratedRegex("^(((gene|entrez|entrez gene|ncbi|clone|probe|sample|patient|cell) ?)?(id|no|nr|number)|entrez|index|row|unnamed [0-9]+"
        + "|chr|chrom|chromosome|start|end|stop|strand|position|(gene |transcript "
        + ")?length|weight|score|flag|age|sex|batch|group|class|condition|replicate|time|day|dose|year"
        + "|(grand |row |base ?)?(total|sum|mean|average|avg|median)|aveexpr|sd|stdev|std|variance|cv|[pq] "
        + "?val(ue)?|padj|adj p val|fdr|(log2? ?)?(fc|fold ?change))$")]
    private static partial Regex AnnotationWords();
}
