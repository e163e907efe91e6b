using System.Globalization;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Reads CNET, the format of BNS and CANA: <c>.v COUNT</c>, then for each gene <c>.n GENE K PARENTS</c> and the rows of its table.</summary>
internal sealed class CnetReader(ModelBuilder model)
{
    public const string Format = "CNET";

    private readonly Dictionary<int, string> names = [];
    private readonly OrderedDictionary<int, Table> tables = [];
    private int count, countLine;

    public static LoadedModel Read(string text, string file) => new CnetReader(new ModelBuilder(file)).Read(text);

    private LoadedModel Read(string text)
    {
        foreach ((int line, string content) in Line.Of(text))
        {
            string[] words = Line.Before("#", content).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (words is [] or [".e", ..] && content[0] != '#') break;
            if (words is []) NoteName(content);
            else if (words is [".v", string genes] && count == 0) ReadCount(genes, line);
            else if (count == 0) throw model.Error(line, $"expected '.v' and the number of genes, but found {Quote(content)}.");
            else if (words is [".l", string gene, _, ..]) names[Gene(gene, line)] = string.Join(' ', words[2..]);
            else if (words is [".n", _, _, ..]) StartTable(words, line);
            else if (tables.Count > 0) AddRow(tables.GetAt(tables.Count - 1).Value, string.Concat(words), line);
            else throw model.Error(line, $"expected '.n', a gene's number and its parents, but found {Quote(content)}.");
        }

        // Numbers stand in for the names unless every gene has one of its own.
        bool isNamed = Enumerable.Range(0, count).All(gene => names.GetValueOrDefault(gene) is { Length: > 0 } name && !name.Any(char.IsControl))
            && names.Values.Distinct().Count() == names.Count;
        for (int gene = 0; gene < count; gene++) model.Declare(isNamed ? names[gene] : $"x{gene + 1}", countLine);
        for (int gene = 0; gene < count; gene++)
        {
            model.SetLabel(gene, names.GetValueOrDefault(gene));
            if (!tables.TryGetValue(gene, out Table? table)) throw model.Error(countLine, $"gene {gene + 1} of {count} has no '.n' line.");
            if (table.HasRows) model.AddRule(gene, model.CodeOf(table.On, table.Line), table.Line);
            else if (table.Parents.Length > 0) throw model.Error(table.Line, $"gene {gene + 1} has parents, but its table has no rows.");
        }
        return model.Build(Format);
    }

    private void ReadCount(string written, int line)
    {
        count = Number(written) is > 0 and <= ModelLimits.Genes and int number
            ? number
            : throw model.Error(line, $"{Quote(written)} is not a number of genes from 1 to the limit of {ModelLimits.Genes:N0}.");
        countLine = line;
    }

    /// <summary>The format has no names, so files give them in comments such as <c># 1 = CycD</c>.</summary>
    private void NoteName(string comment)
    {
        if (comment.TrimStart('#').Split('=', StringSplitOptions.TrimEntries) is [string number, string name] && Number(number) is int gene)
            names.TryAdd(gene - 1, name);
    }

    private void StartTable(string[] words, int line)
    {
        int[] parents = [.. words[3..].Select(parent => Gene(parent, line))];
        if (Number(words[2]) != parents.Length)
            throw model.Error(line, $"this line announces {Quote(words[2])} parents, but lists {parents.Length}.");
        if (!tables.TryAdd(Gene(words[1], line), new Table(parents, line))) throw model.Error(line, $"gene {words[1]} has two tables.");
    }

    /// <summary>The gene is on in the rows that end in 1, and off everywhere else.</summary>
    private void AddRow(Table table, string row, int line)
    {
        if (row.Length != table.Parents.Length + 1 || row.AsSpan().ContainsAnyExcept("01-") || row[^1] == '-')
            throw model.Error(line, $"expected a 0, 1 or - for each of {table.Parents.Length} parents and then 0 or 1, but found {Quote(row)}.");
        table.HasRows = true;
        if (row[^1] == '0') return;
        model.Spend(row.Length, line);
        Formula matches = Formula.True;
        foreach ((int parent, char value) in table.Parents.Zip(row).Where(cell => cell.Second != '-'))
            matches &= value == '1' ? Formula.Gene(parent) : !Formula.Gene(parent);
        table.On |= matches;
    }

    private int Gene(string written, int line) => Number(written) is int number && number >= 1 && number <= count
        ? number - 1
        : throw model.Error(line, $"{Quote(written)} is not a gene's number, from 1 to {count}.");

    private static int? Number(string text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    private sealed record Table(int[] Parents, int Line)
    {
        public Formula On { get; set; } = Formula.False;

        public bool HasRows { get; set; }
    }
}
